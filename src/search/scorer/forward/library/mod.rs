//! The Forward method for a library, whose targets are profiles too.
//!
//! The [`filter`] scans the targets' column [`types`]. Those that pass get their [`significance`]
//! from the sum over all alignments, and the [`aligner`] traces those that are reported.

mod aligner;
mod borrowing;
mod columns;
mod filter;
mod fitted;
mod model;
mod significance;
mod store;
#[cfg(test)]
mod tests;
mod types;

use std::collections::HashMap;
use std::sync::OnceLock;

use self::aligner::Aligner;
use self::filter::Filter;
use self::model::Model;
use self::significance::{LibraryQuery, TargetScore};
pub(in crate::search) use self::store::Library;
pub(crate) use self::store::{ProfileSource, make_library};
use super::{CLEAR, score};
use crate::align::Alignment;
use crate::db::Database;
use crate::profile::{FrequencyProfile, Origin};
use crate::search::filter::{Candidate, FilterScores};
use crate::search::hit::RoundStatistics;
use crate::search::scorer::{Domain, Scorer, Scratch, Shortlist, Target, as_searched};
use crate::settings::{Reporting, SearchSettings};
use crate::units::{EValue, Nats, Ordinal};

pub(in crate::search) struct LibraryScorer {
    filter: Filter,
    query: LibraryQuery,
    /// How many targets E-values assume.
    targets: f64,
    least_cutoff: EValue,
    statistics: RoundStatistics,
    /// Sixteen targets are scored at once, so [`Scorer::shortlist`] does it for [`Scorer::domains`].
    scores: OnceLock<HashMap<Ordinal, TargetScore>>,
}

impl LibraryScorer {
    pub(in crate::search) fn new(
        library: &Library,
        profile: &FrequencyProfile,
        settings: &SearchSettings,
    ) -> Self {
        let (scoring, profile) = (&settings.scoring, as_searched(profile, settings));
        let sources = columns::sources(&profile, &scoring.matrix);
        let is_bare = profile.origin == Origin::Query;
        let (columns, model) = if is_bare {
            // The library's profiles allow for the whole distance to a sequence, so that needs no matrix.
            let columns = columns::scored(&sources, |_| 1.0);
            let model = Model::of_bare(library.backend, &columns);
            (columns, model)
        } else {
            let columns = columns::scored(&sources, columns::observed_share);
            let model = Model::new(library.backend, &columns);
            (columns, model)
        };
        let filter = Filter::new(&model, library, settings);
        let targets = settings.assumed_targets(&library.database);
        Self {
            query: LibraryQuery {
                library: library.clone(),
                residues: profile.query.residues.clone(),
                aligner: Aligner::new(library.backend, &model, &filter),
                sure: surprisal(CLEAR, targets),
                columns,
                is_bare,
                model,
            },
            filter,
            targets,
            least_cutoff: settings.least_cutoff(),
            statistics: RoundStatistics {
                ungapped: scoring.matrix.ungapped,
                gapped: scoring.karlin,
            },
            scores: OnceLock::new(),
        }
    }

    /// The targets that pass the filter.
    pub(in crate::search) fn candidates(&self) -> Vec<Candidate> {
        self.filter.candidates(&self.query.library)
    }
}

/// The surprisal that has this E-value among so many targets.
fn surprisal(evalue: EValue, targets: f64) -> Nats {
    Nats(targets.ln() - evalue.0.ln())
}

impl Scorer for LibraryScorer {
    fn filter_scores(&self) -> FilterScores<'_> {
        self.filter.scores()
    }

    fn shortlist(&self, candidates: &[Candidate], _: &Database, reporting: Reporting) -> Shortlist {
        let scores = self.scores.get_or_init(|| {
            let ordinals = Vec::from_iter(candidates.iter().map(|it| it.ordinal));
            // A cancelled round has no scores, and so an empty shortlist.
            let scores = self.query.score(&ordinals).unwrap_or_default();
            scores.into_iter().map(|it| (it.ordinal, it)).collect()
        });
        let reaches = |it: &Candidate, cutoff| {
            let least = surprisal(cutoff, self.targets);
            (scores.get(&it.ordinal)).is_some_and(|it| it.surprisal >= least)
        };
        let (eligible, mut extra): (Vec<_>, Vec<_>) = candidates
            .iter()
            .partition(|it| reaches(it, self.least_cutoff));
        extra.retain(|it| reaches(it, reporting.evalue));
        Shortlist { eligible, extra }
    }

    fn domains(&self, target: Target, scratch: &mut Scratch) -> Vec<Domain> {
        let Some(&scored) = self.scores.get().and_then(|all| all.get(&target.ordinal)) else {
            return Vec::new();
        };
        // Bits and the raw score mean what they do in BLAST: E = m n 2^-bits for each target.
        let cells = self.query.columns.len() as f64 * target.residues.len() as f64;
        let domain = |(surprisal, alignment): (Nats, Alignment)| {
            let evalue = EValue(self.targets * (-surprisal.0).exp());
            let normalised = Nats(surprisal.0 + cells.ln());
            Domain::aligned(score(normalised, evalue, self.statistics), alignment)
        };
        let found = self
            .query
            .align(scored, surprisal(target.cutoff, self.targets), scratch);
        found.into_iter().map(domain).collect()
    }

    fn statistics(&self) -> RoundStatistics {
        self.statistics
    }
}
