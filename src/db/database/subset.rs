//! Searching only a part of a database.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::Database;
use crate::db::Defline;
use crate::db::ids::taxonomy::{Taxa, taxdump::Taxdump, taxid_in};
use crate::db::select::Restriction;
use crate::db::store::Store;
use crate::db::store::identity::{Digest, Identity};
use crate::error::{Error, Result};
use crate::files::warn;
use crate::units::Ordinal;

/// A subset of a store's sequences, renumbered from 0.
pub(super) struct Selection {
    /// Each selected sequence's ordinal in the store.
    pub ordinals: Vec<Ordinal>,
    pub identity: Identity,
    /// The restrictions that chose the sequences.
    pub restrictions: Vec<Arc<Restriction>>,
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
        let earlier = (self.selection.iter()).flat_map(|selection| &selection.restrictions);
        self.with_selection(Selection {
            ordinals,
            identity,
            restrictions: earlier.cloned().chain([Arc::new(restriction)]).collect(),
        })
    }

    /// The sequences in the `included` taxa and not in the `excluded` taxa. An empty `included`
    /// stands for all taxa. With a taxdump, both lists cover their descendants too.
    pub(crate) fn within_taxa(
        &self,
        included: &[u64],
        excluded: &[u64],
        taxdump: Option<&Path>,
    ) -> Result<Self> {
        if included.is_empty() && excluded.is_empty() {
            return Ok(self.clone());
        }
        let taxdump = taxdump.map(Taxdump);
        let tree = taxdump.as_ref().map(Taxdump::tree).transpose()?;
        let expand = |taxids: &[u64]| match tree.as_ref().zip(taxdump) {
            None => Ok(HashSet::from_iter(taxids.iter().copied())),
            Some((tree, Taxdump(folder))) => (tree.descendants(taxids)).map_err(|taxid| {
                Error::usage(format!("this taxdump has no taxon {taxid}")).in_file(folder)
            }),
        };
        let taxa = Taxa {
            included: Some(expand(included)?).filter(|taxids| !taxids.is_empty()),
            excluded: expand(excluded)?,
        };

        let absence = |which: &str| {
            let hint = match taxdump {
                _ if !self.has_any_of(Taxa::except([0].into())) => {
                    "; none has a taxid, or OX= or TaxID= in its title"
                }
                None => "; descendants count only with a taxdump",
                Some(_) => "",
            };
            Error::usage(format!("no sequence is in the {which} taxa{hint}")).in_file(&self.name)
        };
        let lacks = |taxids: &HashSet<u64>| !self.has_any_of(Taxa::only(taxids.clone()));
        if taxa.included.as_ref().is_some_and(lacks) {
            return Err(absence("included"));
        }
        if !excluded.is_empty() && lacks(&taxa.excluded) {
            warn(absence("excluded"));
        }
        let mut part = self.restricted_to(Restriction::Taxa(taxa));
        part.files
            .extend(taxdump.into_iter().flat_map(Taxdump::files));
        Ok(part)
    }

    /// Whether any sequence is in these taxa.
    pub(crate) fn has_any_of(&self, taxa: Taxa) -> bool {
        let restriction = Restriction::Taxa(taxa);
        let ordinals = (0..self.len()).into_par_iter().map(Ordinal);
        ordinals.any(|ordinal| self.is_admitted(ordinal, &restriction))
    }

    fn is_admitted(&self, ordinal: Ordinal, restriction: &Restriction) -> bool {
        match (restriction, &*self.store) {
            // Reading the taxid from the title avoids building a whole defline for every sequence.
            (Restriction::Taxa(taxa), Store::Psdb(_)) => {
                taxa.admits(taxid_in(&self.title(ordinal)).unwrap_or(0))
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
