//! Searching only a part of a database.

use std::sync::Arc;

use rayon::prelude::*;

use super::Database;
use crate::db::Defline;
use crate::db::disk::bytes::item;
use crate::db::index::MIN_RESIDUES_TO_SEED;
use crate::db::select::Restriction;
use crate::db::store::Store;
use crate::db::store::identity::{Digest, Identity};
use crate::db::store::psdb::Psdb;
use crate::files::warn;
use crate::units::Ordinal;

/// A subset of a store's sequences, renumbered from 0.
pub(super) struct Selection {
    /// Each selected sequence's ordinal in the store.
    pub ordinals: Vec<Ordinal>,
    pub identity: Identity,
    /// The restrictions that chose the sequences.
    pub restrictions: Vec<Arc<Restriction>>,
    /// The store's groups, unless it has none or the subset is so small that it is scanned in full.
    pub groups: Option<SelectedGroups>,
}

/// What a selection leaves of a store's groups.
pub(super) struct SelectedGroups {
    /// How many groups have any sequence left.
    pub count: u64,
    /// The residues in their representatives.
    pub residues: u64,
    is_searched: Vec<bool>,
    /// For each 64 of the store's sequences, a bit for each selected one, and how many come before.
    sequences: Vec<(u64, u64)>,
}

impl SelectedGroups {
    fn new(psdb: &Psdb, ordinals: &[Ordinal]) -> Self {
        let mut selected = Self {
            count: 0,
            residues: 0,
            is_searched: Vec::new(),
            sequences: vec![(0, 0); psdb.identity().sequences.div_ceil(64) as usize],
        };
        for (before, ordinal) in ordinals.iter().enumerate().rev() {
            let (bits, rank) = &mut selected.sequences[(ordinal.0 / 64) as usize];
            (*bits, *rank) = (*bits | 1 << (ordinal.0 % 64), before as u64);
        }
        let groups = || {
            (0..psdb.groups() as usize)
                .into_par_iter()
                .map(|group| group as u64)
        };
        let is_searched = |group| {
            let mut all = psdb
                .representative(group)
                .into_iter()
                .chain(psdb.members(group));
            all.any(|ordinal| selected.ordinal_of(ordinal).is_some())
        };
        selected.is_searched = groups().map(is_searched).collect();
        let searched = || groups().filter(|&group| selected.has(group));
        let spans = searched().filter_map(|group| psdb.span(psdb.representative(group)?));
        Self {
            count: searched().count() as u64,
            residues: spans.map(|span| span.end - span.start).sum(),
            ..selected
        }
    }

    #[inline]
    pub(super) fn has(&self, group: u64) -> bool {
        item(&self.is_searched, group) == Some(true)
    }

    /// A sequence's ordinal in the selection, if it is selected.
    #[inline]
    pub(super) fn ordinal_of(&self, in_store: Ordinal) -> Option<Ordinal> {
        let ((bits, before), bit) = (
            item(&self.sequences, in_store.0 / 64)?,
            1 << (in_store.0 % 64),
        );
        (bits & bit != 0).then(|| Ordinal(before + u64::from((bits & (bit - 1)).count_ones())))
    }
}

impl Selection {
    /// Keeps only the entries of a merged record that the restrictions admit, as BLAST reports it.
    pub(super) fn narrow(&self, defline: Defline) -> Defline {
        let restrictions = &self.restrictions;
        defline.narrowed(|entry| restrictions.iter().all(|rule| rule.admits(entry)))
    }
}

impl Database {
    /// The sequences that a restriction admits, as a database of their own.
    pub(crate) fn restricted_to(&self, restriction: Restriction) -> Self {
        let mut ordinals = self.admitted(&restriction);
        ordinals.iter_mut().for_each(|it| *it = self.in_store(*it));
        if ordinals.is_empty() {
            let cause = restriction.explain_emptiness();
            warn(format_args!("{}: {cause}", self.name));
        }

        let mut digest = Digest::default();
        digest.add_number(self.identity().digest);
        (ordinals.iter()).for_each(|ordinal| digest.add_number(ordinal.0));
        let length = |&ordinal: &Ordinal| self.store.residues(ordinal).len() as u64;
        let residues = ordinals.par_iter().map(length).sum();
        let grouped = self.grouped().filter(|_| residues >= MIN_RESIDUES_TO_SEED);
        let identity = Identity {
            sequences: ordinals.len() as u64,
            residues,
            digest: digest.finish(),
        };
        let earlier = (self.selection.iter()).flat_map(|selection| &selection.restrictions);
        self.with_selection(Selection {
            groups: grouped.map(|psdb| SelectedGroups::new(psdb, &ordinals)),
            ordinals,
            identity,
            restrictions: earlier.cloned().chain([Arc::new(restriction)]).collect(),
        })
    }

    /// The sequences that a restriction admits, in order.
    pub(super) fn admitted(&self, restriction: &Restriction) -> Vec<Ordinal> {
        let all = (0..self.len()).into_par_iter().map(Ordinal);
        all.filter(|&it| self.is_admitted(it, restriction))
            .collect()
    }

    pub(super) fn is_admitted(&self, ordinal: Ordinal, restriction: &Restriction) -> bool {
        match (restriction, &*self.store) {
            // This avoids building a whole defline for every sequence.
            (Restriction::Taxa(taxa), Store::Psdb(psdb)) => {
                (psdb.taxids(self.in_store(ordinal))).any(|taxid| taxa.admits(taxid))
            }
            _ => (self.defline(ordinal).entries()).any(|entry| restriction.admits(entry)),
        }
    }

    pub(super) fn with_selection(&self, selection: Selection) -> Self {
        Self {
            selection: Some(Arc::new(selection)),
            ..self.clone()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;
    use crate::db::select::Sense;
    use crate::sequence::Sequence;

    fn only(ids: &[&str]) -> Restriction {
        Restriction::ids(ids, Sense::Only)
    }

    fn database() -> Database {
        let titles = [
            "sp|P12345|AATM_RABIT x",
            "gene.1",
            "gene.2",
            "gi|7|ref|NP_01.2| y",
        ];
        Database::from_sequences(
            titles
                .iter()
                .zip(1..)
                .map(|(&title, len)| Sequence::new(title.to_owned(), encode(&"W".repeat(len)))),
        )
        .unwrap()
    }

    #[test]
    fn a_fasta_id_is_named_in_any_of_its_forms() {
        for (names, id) in [
            (
                "P12345 p12345 sp|P12345| AATM_RABIT sp|P12345|AATM_RABIT",
                "sp|P12345|AATM_RABIT",
            ),
            ("gene.2 lcl|gene.2", "gene.2"),
            (
                "7 gi|7 NP_01 NP_01.2 ref|NP_01.2| gi|7|ref|NP_01.2|",
                "gi|7|ref|NP_01.2|",
            ),
        ] {
            for name in names.split(' ') {
                let part = database().restricted_to(only(&[name]));
                assert_eq!(
                    (part.len(), part.id(Ordinal(0))),
                    (1, id.to_owned()),
                    "{name}"
                );
            }
        }
        let near_misses = ["gene", "NP_01.1", "sp", "x", "", "sp||"];
        assert_eq!(database().restricted_to(only(&near_misses)).len(), 0);
    }

    #[test]
    fn a_selection_is_a_database_of_its_own() {
        let part = database().restricted_to(only(&["7", "gene.1", "absent"]));
        assert_eq!(
            (part.len(), part.groups(), part.total_residues()),
            (2, 2, 2 + 4)
        );
        assert_eq!(part.residues_of_group(1), encode("WWWW"));
        assert_eq!(part.defline(Ordinal(1)).hit_id, "gnl|BL_ORD_ID|3");
        assert_ne!(part.identity().digest, database().identity().digest);
        assert_eq!(part.restricted_to(only(&["7"])).total_residues(), 4);
    }
}
