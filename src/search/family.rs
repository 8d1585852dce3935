//! The alignment of a whole family, where a profile is built from a sample.

use rayon::prelude::*;

use super::rank::{Entry, Ranking, TASK};
use super::stack::{Aligned, row_of, stack};
use crate::align::{Alignment, chains, overlap};
use crate::db::Database;
use crate::method::{Domain, Role};
use crate::msa::{Msa, Row};
use crate::sequence::stretch_title;
use crate::settings::AlignmentRows;
use crate::units::EValue;

impl Ranking<'_> {
    /// The alignment of every hit that is included, or that only the depth has kept out. Its rows
    /// end where the report's alignments do.
    pub(super) fn family(&mut self, rows: AlignmentRows) -> Msa {
        self.score_all();
        let (ranker, database) = (self.ranker, self.ranker.database);
        let (query, settings) = (&ranker.input.state.profile.query, ranker.input.settings);
        let is_member = |entry: &&mut Entry| match entry.is_eligible {
            true => entry.is_included(),
            false => {
                entry.best().evalue < settings.inclusion
                    && !(settings.steering.exclude).contains(&database.id(entry.candidate.ordinal))
            }
        };
        let members = Vec::from_iter(self.entries.iter_mut().filter(is_member));

        let threshold = match rows {
            AlignmentRows::All => settings.inclusion,
            // Further domains are looked for in the members alone, so far fewer come by chance.
            // HMMER calls this the conditional E-value.
            AlignmentRows::Domains => {
                let share = members.len() as f64 / settings.assumed_targets(database);
                let conditional = settings.inclusion.0 / share.min(1.0);
                EValue(conditional.min(settings.least_cutoff().0))
            }
        };
        let aligned = |entry: &mut Entry| {
            let good = (entry.domains).partition_point(|it| it.score.evalue < threshold);
            let count = good.max(usize::from(entry.roles[0] == Role::Included));
            ranker.align(entry, count);
            entry.domains.iter_mut().for_each(Domain::drop_evidence);
            let alignments = entry.domains[..count].iter().filter_map(Domain::alignment);
            entry.aligned(alignments.cloned())
        };
        let members = members.into_par_iter().with_max_len(TASK);
        let members: Vec<_> = members.map(aligned).collect();
        match rows {
            AlignmentRows::All => stack(query, &members, database),
            AlignmentRows::Domains => {
                let (mut msa, width) = (Msa::new(query.clone()), query.residues.len());
                let rows = |member| domain_rows(member, width, database);
                msa.rows.par_extend(members.par_iter().flat_map_iter(rows));
                msa
            }
        }
    }
}

/// A row for each of a hit's domains, in the order of its sequence.
fn domain_rows(hit: &Aligned, width: usize, database: &Database) -> Vec<Row> {
    let (title, target) = (database.title(hit.ordinal), database.residues(hit.ordinal));
    let row =
        |chain: Alignment| row_of(stretch_title(&title, &chain.target), &chain, target, width);
    let chains = chains(distinct(&hit.alignments).into_iter(), width);
    chains.into_iter().map(row).collect()
}

/// The best alignment for each stretch of a target, in the order of the target. A query with repeats
/// aligns with the same stretch several times.
fn distinct(best_first: &[Alignment]) -> Vec<&Alignment> {
    let mut kept: Vec<&Alignment> = Vec::new();
    for alignment in best_first {
        let span = &alignment.target;
        let shared: usize = kept.iter().map(|other| overlap(span, &other.target)).sum();
        kept.extend((2 * shared <= span.len()).then_some(alignment));
    }
    kept.sort_by_key(|it| (it.target.start, it.query.start));
    kept
}
