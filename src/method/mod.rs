//! The two methods. Each owns its scorer, ties, inclusion rule, sampling and tuned numbers.
//!
//! A round sees a method only through [`MethodRules`], and one profile of it through [`Scorer`].

mod anchors;
mod candidate;
mod coverage;
mod domain;
pub(crate) mod forward;
mod masking;
mod psiblast;
mod rules;
mod score;
mod scorer;

pub(crate) use self::anchors::Outline;
pub(crate) use self::candidate::{Candidate, FilterScores};
pub(crate) use self::coverage::Coverage;
pub(crate) use self::domain::{Domain, EndEvidence};
use self::forward::ForwardRules;
use self::psiblast::PsiblastRules;
pub(crate) use self::rules::{MethodRules, Ranked, Rescoring, Role, Tie};
pub(crate) use self::score::{RoundStatistics, Score};
pub(crate) use self::scorer::{Scorer, Scratch, Setup, Target};
use crate::settings::{MethodSettings, SearchSettings};

/// The method that `settings` choose.
pub(crate) fn rules(settings: &SearchSettings) -> Box<dyn MethodRules + '_> {
    match settings.method {
        MethodSettings::Forward => Box::new(ForwardRules { settings }),
        MethodSettings::Psiblast(mode) => Box::new(PsiblastRules { settings, mode }),
    }
}
