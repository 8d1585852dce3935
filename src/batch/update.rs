//! What a front end hears after each round.

use crate::files::warn;
use crate::msa::Msa;
use crate::search::{CheckpointData, Round, Stop, assignments};
use crate::settings::Reporting;

/// One query's news after a round.
pub(crate) struct Update<'a> {
    pub checkpoint: &'a CheckpointData,
    pub round: Round,
    /// The rows that the plan asks for, or else those that the round built a profile from.
    pub msa: Option<Msa>,
    /// Whether the query had got as far before, so that the round is only repeated.
    pub is_replay: bool,
    /// Whether a checkpoint of a later round exists already, which this one must not replace.
    #[cfg(feature = "cli")]
    pub is_superseded: bool,
    /// Whether the round searched a library, whose hits enter no profile.
    pub(super) is_of_library: bool,
}

impl Update<'_> {
    pub(crate) fn is_last(&self) -> bool {
        self.round.stop.is_some()
    }

    /// Logs the round's figures, and after the last round why the search ended, with any warnings.
    pub(crate) fn log(&self) {
        let (state, summary) = (&self.checkpoint.state, &self.round.summary);
        let id = format!("{:.80}", state.profile.query.id());
        if self.is_of_library {
            let assigned = assignments(&self.round.hits, Reporting::ASSIGNED).len();
            log::info!("{id}: library: {} hits, {assigned} assigned", summary.hits);
            return self.log_remarks(&id);
        }
        match self.round.stop {
            None if self.is_replay => return log::debug!("{id}: {summary}"),
            None => return log::info!("{id}: {summary}"),
            Some(Stop::Converged) => log::info!("{id}: {summary}"),
            Some(stop) => log::info!("{id}: {summary}, {stop}"),
        }
        self.log_remarks(&id);
        if summary.included == 0 {
            warn(format_args!(
                "{id}: no hits good enough to include in a profile"
            ));
        }
        if let Some((number, drift)) = state.first_drift() {
            warn(format_args!("{id}: {}", drift.warning(number)));
        }
    }

    fn log_remarks(&self, id: &str) {
        if self.checkpoint.state.earlier.is_some() {
            let hits = &self.round.hits;
            let new = hits.iter().filter(|hit| hit.is_new == Some(true)).count();
            log::info!(
                "{id}: {new} of the {} reported hits are new since the earlier run",
                hits.len()
            );
        }
        (self.round.cuts.remarks()).for_each(|remark| log::info!("{id}: {remark}"));
    }

    /// Warns if the last round has lost candidates. No front end may keep that quiet.
    pub(super) fn warn_of_cuts(&self) {
        if let Some(warning) = self.round.cuts.warning().filter(|_| self.is_last()) {
            let id = self.checkpoint.state.profile.query.id();
            warn(format_args!("{id:.80}: {warning}"));
        }
    }
}
