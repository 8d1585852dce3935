//! Searching only a part of a database.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::bytes::item;
use super::identity::{Digest, Identity};
use super::restriction::Restriction;
use super::taxonomy::{Taxa, taxid_in};
use super::{Database, Defline, Store};
use crate::error::{Error, Result};
use crate::files::warn;
use crate::sequence::Sequence;
use crate::units::Ordinal;

/// Some of a store's sequences, counted from 0 again.
pub(super) struct Selection {
    ordinals: Vec<Ordinal>,
    identity: Identity,
    /// What chose them.
    restrictions: Vec<Arc<Restriction>>,
}

impl Selection {
    pub(super) fn len(&self) -> u64 {
        self.identity.sequences
    }

    pub(super) fn identity(&self) -> Identity {
        self.identity
    }

    #[inline]
    pub(super) fn in_store(&self, ordinal: Ordinal) -> Ordinal {
        item(&self.ordinals, ordinal.0).unwrap_or(Ordinal(u64::MAX))
    }

    /// A merged record under the entries that it was chosen for, as BLAST reports it.
    pub(super) fn narrow(&self, defline: Defline) -> Defline {
        defline.narrowed(|entry| self.restrictions.iter().all(|it| it.admits(entry)))
    }
}

impl Database {
    /// The sequences that a restriction admits, as a database of their own.
    pub(crate) fn restricted_to(&self, restriction: Restriction) -> Self {
        let ordinals: Vec<Ordinal> = (0..self.len())
            .into_par_iter()
            .map(Ordinal)
            .filter(|&ordinal| self.is_admitted(ordinal, &restriction))
            .map(|ordinal| self.in_store(ordinal))
            .collect();
        if ordinals.is_empty() {
            let cause = restriction.explain_emptiness();
            warn(format_args!("{}: {cause}", self.name));
        }

        let mut digest = Digest::default();
        digest.add_number(self.identity().digest);
        let mut residues = 0;
        for &ordinal in &ordinals {
            digest.add_number(ordinal.0);
            residues += self.store.residues(ordinal).len() as u64;
        }
        let identity = Identity {
            sequences: ordinals.len() as u64,
            residues,
            digest: digest.finish(),
        };
        let earlier = self.selection.iter().flat_map(|it| &it.restrictions);
        self.with_selection(Selection {
            ordinals,
            identity,
            restrictions: earlier.cloned().chain([Arc::new(restriction)]).collect(),
        })
    }

    /// Whether any sequence is in these taxa.
    pub(crate) fn has_any_of(&self, taxa: Taxa) -> bool {
        let restriction = Restriction::Taxa(taxa);
        let ordinals = (0..self.len()).into_par_iter().map(Ordinal);
        ordinals.any(|ordinal| self.is_admitted(ordinal, &restriction))
    }

    /// The same stretch of each sequence, to be searched. Then the whole sequences at the size of
    /// those stretches, to be reported.
    pub(crate) fn cut_to(&self, stretch: &Range<usize>) -> Result<(Self, Self)> {
        let ordinals = || (0..self.len()).map(Ordinal);
        let cut = |ordinal| match self.residues(ordinal) {
            residues if stretch.start < residues.len() => Ok(Sequence {
                title: self.title(ordinal).into_owned(),
                residues: residues[stretch.start..stretch.end.min(residues.len())].to_vec(),
            }),
            _ => {
                let id = self.id(ordinal);
                let cause = format!("the location starts past the end of {id:.80}");
                Err(Error::input(cause).in_file(&self.name))
            }
        };
        let stretches = Self::from_sequences(ordinals().map(cut).collect::<Result<Vec<_>>>()?)?;
        let whole = self.with_selection(Selection {
            ordinals: ordinals().map(|ordinal| self.in_store(ordinal)).collect(),
            identity: stretches.identity(),
            restrictions: Vec::new(),
        });
        Ok((stretches, whole))
    }

    fn is_admitted(&self, ordinal: Ordinal, restriction: &Restriction) -> bool {
        match (restriction, &*self.store) {
            // This spares spelling out every name of every sequence.
            (Restriction::Taxa(taxa), Store::Psdb(_)) => {
                taxa.admits(taxid_in(&self.title(ordinal)).unwrap_or(0))
            }
            _ => (self.defline(ordinal).entries()).any(|entry| restriction.admits(entry)),
        }
    }

    fn with_selection(&self, selection: Selection) -> Self {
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
    use crate::db::Sense;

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
        Database::from_sequences(titles.iter().zip(1..).map(|(&title, len)| Sequence {
            title: title.to_owned(),
            residues: encode(&"W".repeat(len)),
        }))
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
        assert_eq!(part.residues(part.representative(1)), encode("WWWW"));
        assert_eq!(part.defline(Ordinal(1)).hit_id, "gnl|BL_ORD_ID|3");
        assert_ne!(part.identity().digest, database().identity().digest);
        assert_eq!(part.restricted_to(only(&["7"])).total_residues(), 4);
    }
}
