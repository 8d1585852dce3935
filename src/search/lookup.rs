//! The targets that are looked up by their letters or their ids, so that no filter can lose them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::iter::once;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use crate::alphabet::Residue;
use crate::db::Database;
use crate::units::Ordinal;

/// The residues in a word. No shorter query is looked up, since a database holds it many times by chance.
const WORD: usize = 8;

/// The greatest distance between the words of a target that are looked up.
const MAX_STRIDE: usize = 16;

/// A target that shares this many residues in a row with the query is a candidate. A group's
/// representative may lack so short a stretch, though the stretch alone makes a confident hit.
const SHARED_STRETCH: usize = WORD + MAX_STRIDE - 1;

/// The bits of a word's hash that the first test looks at: 128 KB, which stay in the cache.
const HASH_BITS: u32 = 20;

/// The targets that one query scores whatever the filters say.
#[derive(Default)]
pub(crate) struct Privileged {
    /// The targets that the user forces into the profile.
    pub forced: BTreeSet<Ordinal>,
    pub matches: ExactMatches,
}

impl Privileged {
    /// The targets that need no place in the shortlist either.
    pub(super) fn ordinals(&self) -> BTreeSet<Ordinal> {
        let whole = self.matches.whole.keys();
        self.forced.iter().chain(whole).copied().collect()
    }
}

/// The targets that have residues in common with one query.
#[derive(Clone, Default)]
pub(crate) struct ExactMatches {
    /// The targets that hold the whole query, each with where its first copy starts.
    pub whole: BTreeMap<Ordinal, usize>,
    /// The other targets that share a long stretch with the query, ascending.
    pub partial: Vec<Ordinal>,
}

/// The exact matches of each query, from one pass over every sequence of the database. The result
/// is incomplete once the pass `is_abandoned`.
///
/// Words of a target are sampled so densely that any stretch of interest holds a whole word.
pub(crate) fn exact_matches(
    database: &Database,
    queries: &[&[Residue]],
    is_abandoned: impl Fn() -> bool + Sync,
) -> Vec<ExactMatches> {
    let mut matches = vec![ExactMatches::default(); queries.len()];
    let lengths = queries.iter().map(|query| query.len());
    let Some(shortest) = lengths.filter(|&length| length >= WORD).min() else {
        return matches;
    };
    let words = Words::new(queries, MAX_STRIDE.min(shortest + 1 - WORD));
    let in_group = |group: u64| {
        let ordinals = once(database.representative(group)).chain(database.members(group));
        ordinals.flat_map(|ordinal| {
            let found = words.matches(database.residues(ordinal)).into_iter();
            found.map(move |found| (ordinal, found))
        })
    };
    let groups = (0..database.groups()).into_par_iter();
    let groups = groups.filter(|_| !is_abandoned());
    let mut found: Vec<_> = groups.flat_map_iter(in_group).collect();
    found.par_sort_unstable_by_key(|&(ordinal, _)| ordinal);
    for (ordinal, Match { query, start }) in found {
        match start {
            Some(start) => drop(matches[query].whole.insert(ordinal, start)),
            None => matches[query].partial.push(ordinal),
        }
    }
    matches
}

/// A query that matches a target.
struct Match {
    query: usize,
    /// Where the query's first copy starts, if the target holds all of the query.
    start: Option<usize>,
}

/// Where a word occurs among the queries.
#[derive(Clone, Copy)]
struct Place {
    query: usize,
    position: usize,
}

/// Every word of some queries.
struct Words<'a> {
    queries: &'a [&'a [Residue]],
    stride: usize,
    hashes: FixedBitSet,
    places: HashMap<u64, Vec<Place>>,
}

fn word_at(residues: &[Residue], at: usize) -> Option<u64> {
    Some(bytemuck::cast(*residues.get(at..)?.first_chunk::<WORD>()?))
}

/// Fibonacci hashing.
fn hash(word: u64) -> usize {
    (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - HASH_BITS)) as usize
}

impl<'a> Words<'a> {
    fn new(queries: &'a [&'a [Residue]], stride: usize) -> Self {
        let mut words = Self {
            queries,
            stride,
            hashes: FixedBitSet::with_capacity(1 << HASH_BITS),
            places: HashMap::new(),
        };
        for (query, residues) in queries.iter().enumerate() {
            for (position, word) in (0..).map_while(|at| Some((at, word_at(residues, at)?))) {
                words.hashes.insert(hash(word));
                let places = words.places.entry(word).or_default();
                places.push(Place { query, position });
            }
        }
        words
    }

    fn matches(&self, target: &[Residue]) -> Vec<Match> {
        let (mut found, mut at) = (Vec::new(), 0);
        while let Some(word) = word_at(target, at) {
            if self.hashes.contains(hash(word)) {
                for &place in self.places.get(&word).into_iter().flatten() {
                    self.extend(place, target, at, &mut found);
                }
            }
            at += self.stride;
        }
        found
    }

    /// Extends a word that the target shares with a query, in both directions.
    fn extend(&self, place: Place, target: &[Residue], at: usize, found: &mut Vec<Match>) {
        let (residues, Place { query, position }) = (self.queries[place.query], place);
        // The first word that is sampled from a copy lies within a stride of the query's start.
        let start = at.checked_sub(position).filter(|_| position < self.stride);
        let start = start.filter(|&start| target[start..].starts_with(residues));
        if let Some(known) = found.iter_mut().find(|known| known.query == query) {
            known.start = known.start.into_iter().chain(start).min();
            return;
        }
        let is_same = |(a, b): &(&Residue, &Residue)| a == b;
        let before = (residues[..position].iter().rev()).zip(target[..at].iter().rev());
        let after = residues[position..].iter().zip(&target[at..]);
        let mut shared = before.take_while(is_same).chain(after.take_while(is_same));
        if start.is_some() || shared.nth(SHARED_STRETCH - 1).is_some() {
            found.push(Match { query, start });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;
    use crate::sequence::Sequence;

    #[test]
    fn a_copy_or_a_long_stretch_is_found_at_any_offset_and_in_any_batch() {
        let query = encode("MQIFVKTLTGKTITLEVEPSDTIENVKAKIQDKEGIPPDQQ");
        let mut targets = Vec::new();
        for offset in 0..40 {
            for piece in [
                &query[..],
                &query[3..3 + SHARED_STRETCH],
                &query[3..2 + SHARED_STRETCH],
            ] {
                let residues = [&vec![Residue::X; offset][..], piece].concat();
                targets.push(Sequence {
                    title: "t".into(),
                    residues,
                });
            }
        }
        let database = Database::from_sequences(targets).unwrap();
        for company in [&query[..], &query[30..38], &query[30..37]] {
            let found = exact_matches(&database, &[&query, company], || false);
            let whole = (0..40).map(|offset| (Ordinal(3 * offset), offset as usize));
            assert_eq!(found[0].whole, whole.collect());
            assert!(
                found[0]
                    .partial
                    .iter()
                    .copied()
                    .eq((0..40).map(|offset| Ordinal(3 * offset + 1)))
            );
            assert_eq!(
                found[1].whole.len(),
                if company.len() < WORD { 0 } else { 40 }
            );
        }
    }
}
