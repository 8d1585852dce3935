//! Links between a library's own profiles, which are found when it is built.
//!
//! A chance resemblance to one profile seldom extends to its relatives, and a true one does. So a
//! weak target is judged in part by how its relatives have scored (Tong et al. 2015).

use std::io;

use rayon::prelude::*;

use super::aligner::Traced;
use super::sequences::{BareQuery, blocks, search_block};
use super::tuning::{FITTED, LINKED_SEGMENTS, LINKED_SHARE, MAX_LINKS, UNLINKED_COLUMNS};
use crate::db::progress::Stage;
use crate::db::{Linkable, Links};
use crate::method::forward::CLEAR;
use crate::simd::Backend;
use crate::units::{Nats, Ordinal};

/// Each profile's sure relatives. Two are linked if either one's sequence finds the other, which
/// two profiles that have drifted towards each other do not.
pub(super) fn find(
    backend: Backend,
    profiles: &[Linkable],
    stage: &Stage,
) -> io::Result<Vec<Links>> {
    let sure = Nats((profiles.len() as f64 / CLEAR.0).ln());
    let query = |it: &Linkable| BareQuery::new(it.residues.clone(), sure, LINKED_SEGMENTS);
    let queries: Vec<_> = profiles.par_iter().map(query).collect();
    let in_block = |block: Vec<usize>| {
        stage.check()?;
        let columns = Vec::from_iter(block.iter().map(|&it| &profiles[it].columns[..]));
        let found = search_block(backend, &columns, &queries, |_| true);
        stage.advance(columns.iter().map(|it| it.len() as u64).sum());
        let pairs = found.into_iter().filter_map(|found| {
            let pair = [found.query, block[found.profile]];
            let (best, lengths) = (
                &found.alignments[0],
                pair.map(|it| profiles[it].columns.len()),
            );
            (pair[0] != pair[1] && spans_both(best, lengths)).then_some((pair, best.score))
        });
        Ok(Vec::from_iter(pairs))
    };
    let blocks = blocks(profiles.iter().map(|it| it.columns.len()));
    let pairs: Vec<_> =
        (blocks.into_par_iter().with_max_len(1).map(in_block)).collect::<io::Result<_>>()?;

    let mut relatives = vec![Vec::new(); profiles.len()];
    for ([one, other], score) in pairs.into_iter().flatten() {
        relatives[one].push((other, score));
        relatives[other].push((one, score));
    }
    Ok(relatives.into_par_iter().map(sample).collect())
}

/// Whether neither profile has another domain, whose hits would say nothing of the one they share.
fn spans_both(found: &Traced, lengths: [usize; 2]) -> bool {
    let spans = [&found.alignment.query, &found.alignment.target].into_iter();
    spans.zip(lengths).all(|(span, length)| {
        length - span.len() < UNLINKED_COLUMNS || span.len() as f64 >= LINKED_SHARE * length as f64
    })
}

/// Some relatives at every distance, since the nearest would only repeat the profile's own score.
fn sample(mut relatives: Vec<(usize, Nats)>) -> Links {
    relatives.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.0.total_cmp(&a.1.0)));
    relatives.dedup_by_key(|it| it.0);
    relatives.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
    let step = relatives.len().div_ceil(MAX_LINKS).max(1);
    (relatives.iter().step_by(step))
        .map(|it| Ordinal(it.0 as u64))
        .collect()
}

/// What a weak target gains by its relatives' surprisals, which are `None` if the filter stopped them.
/// `sure` is the surprisal of a sure hit.
pub(super) fn support(
    own: Nats,
    relatives: impl ExactSizeIterator<Item = Option<Nats>>,
    sure: Nats,
) -> Nats {
    let (fitted, count) = (&FITTED.search, relatives.len() as f64);
    // Low scores all mean the same, and one very sure relative must not outweigh the rest.
    let bounded = |it: Nats| {
        it.0.min(sure.0 + fitted.link_ceiling)
            .max(fitted.link_floor)
    };
    let sum: f64 = relatives
        .map(|it| it.map_or(fitted.link_floor, bounded))
        .sum();
    let difference = sum - count * bounded(own);
    Nats((fitted.link_weight * difference + fitted.link_bonus * count) / (count + 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weak_target_moves_towards_its_relatives() {
        let gain = |relatives: &[Option<f64>]| {
            support(
                Nats(9.0),
                relatives.iter().map(|it| it.map(Nats)),
                Nats(16.0),
            )
            .0
        };
        assert_eq!(gain(&[]), 0.0);
        assert!(gain(&[None; 8]) < gain(&[None]) && gain(&[None]) < 0.0);
        assert!(0.0 < gain(&[Some(14.0)]) && gain(&[Some(14.0)]) < gain(&[Some(14.0); 8]));
        assert_eq!(gain(&[Some(50.0), None]), gain(&[Some(500.0), Some(-5.0)]));
    }

    #[test]
    fn a_sample_has_each_relative_once_and_reaches_the_farthest() {
        let both_ways = (0..100).flat_map(|it| [(it, Nats(it as f64)), (it, Nats(0.0))]);
        let links = sample(both_ways.collect());
        assert!(links.len() <= MAX_LINKS && links.is_sorted_by(|a, b| a < b));
        assert!(links[0] == Ordinal(0) && links[links.len() - 1] > Ordinal(90));
    }
}
