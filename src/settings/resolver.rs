//! The settings of many queries.

use super::choices::Part;
use super::search::{Options, SearchSettings};
use super::steering::SteeringLists;
use crate::error::Result;
use crate::stats::Scoring;

/// Resolves one set of options for many queries. It reads each file, and simulates each scoring's
/// statistics, only once.
pub(crate) struct Resolver {
    options: Options,
    steering: SteeringLists,
    /// By the scoring that a profile's file records.
    known: Vec<(Option<Scoring>, SearchSettings)>,
}

impl Resolver {
    pub(crate) fn new(options: Options, steering: SteeringLists) -> Self {
        for part in [Part::Posterior, Part::Softening] {
            if options.without.contains(&part) {
                let name = part.name();
                log::info!("--without {name} changes nothing: the method no longer has that part");
            }
        }
        Self {
            options,
            steering,
            known: Vec::new(),
        }
    }

    /// As [`Options::resolve`].
    pub(crate) fn settings(&mut self, recorded: Option<&Scoring>) -> Result<SearchSettings> {
        let is_match = |(scoring, settings): &&(Option<Scoring>, SearchSettings)| {
            scoring.as_ref() == recorded || Some(&settings.scoring) == recorded
        };
        if let Some((_, settings)) = self.known.iter().find(is_match) {
            return Ok(settings.clone());
        }
        let settings = SearchSettings {
            steering: self.steering.clone(),
            ..self.options.resolve(recorded)?
        };
        self.known.push((recorded.cloned(), settings.clone()));
        Ok(settings)
    }
}
