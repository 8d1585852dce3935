//! The search options that psiblast and blastpgp share under different names.

use crate::error::{Error, Result};
use crate::matrix::{BUILTIN_NAMES, GapCosts, Matrix};
use crate::profile::Pseudocounts;
use crate::search::{Method, RoundLimit, Settings};
use crate::stats::{CompositionMode, Gaps, Scoring};
use crate::units::EValue;

pub(super) struct Options {
    pub matrix: Matrix,
    pub gap_open: Option<i32>,
    pub gap_extend: Option<i32>,
    pub composition: CompositionMode,
    pub mask_query: bool,
    pub evalue: EValue,
    pub inclusion: EValue,
    /// In this and the next three, NCBI takes 0 to mean that the program decides.
    pub rounds: u32,
    pub pseudocount: u32,
    pub database_size: u64,
    pub search_space: u64,
}

impl Options {
    /// The settings of a search whose report shows this many targets.
    pub(super) fn settings(&self, shown: usize) -> Result<Settings> {
        let mut settings = Settings::new(self.scoring()?, Method::Psiblast(self.composition));
        // A hit has to be reported to be included.
        settings.inclusion = EValue(self.inclusion.0.min(self.evalue.0));
        settings.depth = working_list(shown, self.composition);
        settings.database_size = Some(self.database_size).filter(|&size| size > 0);
        settings.search_space = Some(self.search_space as f64).filter(|&space| space > 0.0);
        settings.mask_query = self.mask_query;
        if self.pseudocount > 0 {
            settings.recipe.pseudocounts = Pseudocounts::Constant {
                count: self.pseudocount.into(),
            };
        }
        Ok(settings)
    }

    pub(super) fn round_limit(&self) -> RoundLimit {
        match self.rounds {
            0 => RoundLimit::Convergence,
            rounds => RoundLimit::After(rounds),
        }
    }

    fn scoring(&self) -> Result<Scoring> {
        let default = Scoring::default_gaps(&self.matrix);
        let costs = GapCosts {
            open: self.gap_open.unwrap_or(default.open),
            extend: self.gap_extend.unwrap_or(default.extend),
        };
        let published = Scoring::published_gaps(&self.matrix);
        if !published.contains(&costs) {
            let spell = |costs: &GapCosts| format!("{}/{}", costs.open, costs.extend);
            let choices: Vec<_> = published.iter().map(spell).collect();
            return Err(Error::usage(format!(
                "gap costs {} are not supported for {}; choose from {}",
                spell(&costs),
                self.matrix.name,
                choices.join(" ")
            )));
        }
        Scoring::new(self.matrix.clone(), Gaps::Costs(costs))
    }
}

/// How many targets psiblast keeps, and builds its PSSM from, in order to show `shown`.
fn working_list(shown: usize, composition: CompositionMode) -> usize {
    match composition {
        CompositionMode::Off => (2 * shown).max(10).min(shown + 50),
        _ => 2 * shown.max(500) + 50,
    }
}

pub(super) fn matrix(name: &str) -> Result<Matrix, String> {
    Matrix::builtin(name).ok_or_else(|| format!("choose from {}", BUILTIN_NAMES.join(" ")))
}

pub(super) fn composition(mode: &str) -> Result<CompositionMode, &'static str> {
    match mode {
        "0" | "F" | "f" => Ok(CompositionMode::Off),
        "1" => Ok(CompositionMode::Scale),
        "2" | "T" | "t" | "D" | "d" => Ok(CompositionMode::Conditional),
        "3" => Ok(CompositionMode::Universal),
        _ => Err("choose 0 (or F), 1, 2 (or T, D) or 3"),
    }
}

pub(super) fn evalue(text: &str) -> Result<EValue, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|&number: &f64| number.is_finite() && number > 0.0);
    number.map(EValue).ok_or("expected a number above 0")
}

/// A threshold of 0 is allowed, and includes nothing.
pub(super) fn inclusion(text: &str) -> Result<EValue, &'static str> {
    if text.parse() == Ok(0.0) {
        Ok(EValue(0.0))
    } else {
        evalue(text)
    }
}

/// A count, which scripts also write as `1e9`.
pub(super) fn size(text: &str) -> Result<u64, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|number| (0.0..u64::MAX as f64).contains(number));
    number
        .map(|number: f64| number as u64)
        .ok_or("expected a number, 0 or more")
}

/// Whether SEG's window, trigger and extension are its usual ones, the only ones supported.
pub(super) fn is_usual_seg(parameters: &str) -> bool {
    let usual = crate::stats::seg::Seg::QUERY;
    let numbers = parameters
        .split_whitespace()
        .map(|number| number.parse().ok());
    numbers.eq([usual.window as f64, usual.trigger, usual.extension].map(Some))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_report_does_not_starve_the_profile() {
        let sizes = |mode| [1, 30, 500, 2000].map(|shown| working_list(shown, mode));
        assert_eq!(
            sizes(CompositionMode::Conditional),
            [1050, 1050, 1050, 4050]
        );
        assert_eq!(sizes(CompositionMode::Off), [10, 60, 550, 2050]);
    }
}
