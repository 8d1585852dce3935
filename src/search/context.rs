//! What goes into a round, and what comes out.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Once;

use super::cancellation::Cancellation;
use super::hit::Round;
use super::lookup::Privileged;
use super::state::State;
use crate::db::Database;
use crate::method::{Domain, Setup};
use crate::msa::Msa;
use crate::settings::{Plan, SearchSettings};
use crate::simd::Backend;
use crate::units::Ordinal;

/// What is the same for every query and round of a search.
pub(crate) struct Context {
    pub database: Database,
    pub plan: Plan,
    pub backend: Backend,
    /// An index is advised once, however many passes there are.
    pub index_advice: Once,
}

impl Context {
    pub(super) fn setup(&self, before: &State) -> Setup<'_> {
        Setup {
            backend: self.backend,
            database: &self.database,
            is_first_round: before.history.is_empty(),
        }
    }
}

/// One query before a round. The round changes none of it, so a round that fails loses nothing.
#[derive(Clone, Copy)]
pub(crate) struct RoundInput<'a> {
    pub state: &'a State,
    pub settings: &'a SearchSettings,
    pub privileged: &'a Privileged,
    pub hit_filter: Option<&'a dyn HitFilter>,
    pub inclusion_rule: Option<&'a dyn InclusionRule>,
    pub cancellation: &'a Cancellation,
}

/// One query after a round.
pub(crate) struct RoundOutput {
    pub state: State,
    pub round: Round,
    /// The rows that the plan asks for, or else those that the round built a profile from.
    pub msa: Option<Msa>,
}

/// A front end's rule for dropping alignments. What it drops enters neither report nor profile.
/// The public search types hold these rules, and must keep their auto traits.
pub(crate) trait HitFilter: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// A target may be left with no alignment.
    fn apply(&self, targets: Vec<TargetDomains>);
}

/// A target's alignments, best first.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct TargetDomains<'a> {
    pub ordinal: Ordinal,
    pub domains: &'a mut Vec<Domain>,
}

/// A front end's rule for keeping alignments out of the profile, though not out of the report.
pub(crate) trait InclusionRule: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// For each of a target's alignments, which come best first, whether the method may include it.
    fn admits(&self, target: TargetInRound, domains: &[Domain]) -> Vec<bool>;
}

#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct TargetInRound {
    /// Counted from 1.
    pub round: u32,
    pub query_length: usize,
    pub length: usize,
}
