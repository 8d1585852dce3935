//! Pairing the chains' rows by species, as AlphaFold-Multimer does (Evans et al. 2021).

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Relatives, identities};
use crate::choice::choice;
use crate::db::Species;

/// Neither Boltz nor AlphaFold 3 reads more paired rows, and they count the query's.
pub(super) const MAX_PAIRS: usize = 8191;

choice! {
    /// Which species give paired rows. The two differ only for three or more distinct chains.
    #[derive(Default)]
    pub enum Pairing {
        /// Every species with relatives of two or more chains
        #[default]
        Greedy = "greedy",
        /// Only the species with relatives of all chains
        Complete = "complete",
    }
}

/// For each chain, the place of its row from one organism, if it has one.
pub(crate) type Pair = Vec<Option<usize>>;

/// Within a species, each chain's rows are ranked by their identity to it, and those of one rank are
/// paired. Pairs of more chains come first, then those of better ranks, then those of better hits.
pub(crate) fn pair(name: &str, chains: &[&Relatives], pairing: Pairing) -> Vec<Pair> {
    let least = match pairing {
        Pairing::Greedy => 2,
        Pairing::Complete => chains.len().max(2),
    };
    let mut pairs = Vec::new();
    for mut paralogs in by_species(chains).into_values() {
        let counts = || paralogs.iter().map(Vec::len).filter(|&count| count > 0);
        let (found, ranks) = (counts().count(), counts().min().unwrap_or(0));
        if found < least {
            continue;
        }
        for (rows, Relatives { msa, .. }) in paralogs.iter_mut().zip(chains) {
            rows.sort_by_cached_key(|&place| Reverse(identities(&msa.rows[place], msa)));
        }
        for rank in 0..ranks {
            let pair = Pair::from_iter(paralogs.iter().map(|rows| rows.get(rank).copied()));
            let places: usize = pair.iter().flatten().sum();
            pairs.push((Reverse(found), rank, places, pair));
        }
    }
    pairs.sort();
    if pairs.len() > MAX_PAIRS {
        let count = pairs.len();
        log::info!(
            "{name:.80}: of {count} paired rows, the {MAX_PAIRS} that predictors read are kept"
        );
    }
    Vec::from_iter(pairs.into_iter().take(MAX_PAIRS).map(|(.., pair)| pair))
}

/// For each species, the places of each chain's rows.
fn by_species<'a>(chains: &[&'a Relatives]) -> BTreeMap<&'a Species, Vec<Vec<usize>>> {
    let mut all: BTreeMap<_, Vec<Vec<usize>>> = BTreeMap::new();
    for (chain, relatives) in chains.iter().enumerate() {
        for (place, species) in relatives.species.iter().enumerate() {
            if let Some(species) = species {
                let none = || vec![Vec::new(); chains.len()];
                all.entry(species).or_insert_with(none)[chain].push(place);
            }
        }
    }
    all
}
