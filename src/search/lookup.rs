//! The targets that are looked up by their letters or their ids, so that no filter can lose them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::cancellation::Cancellation;
use crate::alphabet::Residue;
use crate::db::Database;
use crate::error::Result;
use crate::units::Ordinal;

/// The residues in a word. No shorter query is looked up, since chance would hold it many times.
const WORD: usize = 8;

/// The most residues from one word of a target to the next that is looked up.
const MAX_STRIDE: usize = 16;

/// A target that shares this many residues in a row with the query is a candidate. A group's
/// representative may lack so short a stretch, though it is a confident hit by itself.
const SHARED_STRETCH: usize = WORD + MAX_STRIDE - 1;

/// The bits of a word's hash that the first test looks at: 128 KB, which stay in the cache.
const HASH_BITS: u32 = 20;

/// The targets that one query scores whatever the filters and the depth say.
#[derive(Default)]
pub(super) struct Privileged {
    /// Those that the user forces into the profile.
    pub forced: BTreeSet<Ordinal>,
    /// Those that hold the whole query, each with where its first copy starts.
    pub exact: BTreeMap<Ordinal, usize>,
}

impl Privileged {
    pub(super) fn ordinals(&self) -> BTreeSet<Ordinal> {
        self.forced
            .iter()
            .chain(self.exact.keys())
            .copied()
            .collect()
    }
}

/// The targets that have residues in common with one query.
#[derive(Clone, Default)]
pub(super) struct ExactMatches {
    /// As [`Privileged::exact`].
    pub whole: BTreeMap<Ordinal, usize>,
    /// The others that share a long stretch with it, ascending.
    pub partial: Vec<Ordinal>,
}

/// The exact matches of each query, from one pass over every sequence of the database.
///
/// Words of a target are sampled so densely that any stretch of interest holds one whole.
pub(super) fn exact_matches(
    database: &Database,
    queries: &[&[Residue]],
    cancellation: &Cancellation,
) -> Result<Vec<ExactMatches>> {
    let mut matches = vec![ExactMatches::default(); queries.len()];
    let lengths = queries.iter().map(|query| query.len());
    let Some(shortest) = lengths.filter(|&length| length >= WORD).min() else {
        return Ok(matches);
    };
    let words = Words::new(queries, MAX_STRIDE.min(shortest + 1 - WORD));
    let in_group = |group: u64| {
        let ordinals = [database.representative(group)]
            .into_iter()
            .chain(database.members(group));
        ordinals.flat_map(|ordinal| {
            words
                .matches(database.residues(ordinal))
                .into_iter()
                .map(move |it| (ordinal, it))
        })
    };
    let groups = (0..database.groups())
        .into_par_iter()
        .filter(|_| !cancellation.is_requested());
    let mut found: Vec<_> = groups.flat_map_iter(in_group).collect();
    cancellation.check()?;
    found.par_sort_unstable();
    for (ordinal, (query, start)) in found {
        match start {
            Some(start) => drop(matches[query].whole.insert(ordinal, start)),
            None => matches[query].partial.push(ordinal),
        }
    }
    Ok(matches)
}

/// Every word of some queries.
struct Words<'a> {
    queries: &'a [&'a [Residue]],
    stride: usize,
    hashes: FixedBitSet,
    /// Each word's queries and positions.
    places: HashMap<u64, Vec<(usize, usize)>>,
}

fn word(residues: &[Residue; WORD]) -> u64 {
    bytemuck::cast(*residues)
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
        for (index, query) in queries.iter().enumerate() {
            for (position, word) in
                (0..).map_while(|at| Some((at, word(query[at..].first_chunk()?))))
            {
                words.hashes.insert(hash(word));
                words
                    .places
                    .entry(word)
                    .or_default()
                    .push((index, position));
            }
        }
        words
    }

    /// Each query that matches a target, with the start of its first copy if the target holds it all.
    fn matches(&self, target: &[Residue]) -> Vec<(usize, Option<usize>)> {
        let mut found: Vec<(usize, Option<usize>)> = Vec::new();
        let mut at = 0;
        while let Some(word) = target
            .get(at..)
            .and_then(|rest| rest.first_chunk())
            .map(word)
        {
            if self.hashes.contains(hash(word)) {
                for &(index, position) in self.places.get(&word).into_iter().flatten() {
                    self.extend(index, position, target, at, &mut found);
                }
            }
            at += self.stride;
        }
        found
    }

    /// Follows one shared word both ways.
    fn extend(
        &self,
        index: usize,
        position: usize,
        target: &[Residue],
        at: usize,
        found: &mut Vec<(usize, Option<usize>)>,
    ) {
        let query = self.queries[index];
        let known = found.iter().position(|it| it.0 == index);
        // The first copy shows at the first word that is sampled from it.
        let start = at.checked_sub(position).filter(|_| position < self.stride);
        let start = start.filter(|&start| target[start..].starts_with(query));
        if let Some(known) = known {
            found[known].1 = found[known].1.into_iter().chain(start).min();
            return;
        }
        let is_same = |(a, b): &(&Residue, &Residue)| a == b;
        let before = query[..position]
            .iter()
            .rev()
            .zip(target[..at].iter().rev())
            .take_while(is_same);
        let after = query[position..]
            .iter()
            .zip(&target[at..])
            .take_while(is_same);
        if start.is_some() || before.chain(after).nth(SHARED_STRETCH - 1).is_some() {
            found.push((index, start));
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
            let found =
                exact_matches(&database, &[&query, company], &Cancellation::default()).unwrap();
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
