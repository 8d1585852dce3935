//! Searching only the sequences that a list names.

use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::bytes::item;
use super::identity::{Digest, Identity};
use super::{Database, Defline};
use crate::error::Result;
use crate::files::warn;
use crate::units::Ordinal;

/// The tags of FASTA ids whose next field is an accession, and whose last is a name.
const ACCESSION_TAGS: [&str; 12] = [
    "sp", "tr", "ref", "gb", "emb", "dbj", "pir", "prf", "tpg", "tpe", "tpd", "lcl",
];

/// Some of a store's sequences, counted from 0 again.
pub(super) struct Selection {
    ordinals: Vec<Ordinal>,
    identity: Identity,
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
}

impl Database {
    /// The sequences that `ids` name: by whole id, accession with or without version, entry name or GI.
    /// As for BLAST, case does not matter.
    pub(crate) fn restricted_to(&self, ids: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        let wanted: HashSet<String> = (ids.into_iter())
            .map(|id| bare(id.as_ref().trim()).to_ascii_uppercase())
            .filter(|id| !id.is_empty())
            .collect();
        let ordinals: Vec<Ordinal> = (0..self.len())
            .into_par_iter()
            .map(Ordinal)
            .filter(|&ordinal| is_named(&self.defline(ordinal), &wanted))
            .map(|ordinal| self.in_store(ordinal))
            .collect();
        if ordinals.is_empty() {
            warn(format_args!(
                "{}: none of the listed ids is in the database",
                self.name
            ));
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
        Ok(Self {
            name: self.name.clone(),
            files: self.files.clone(),
            store: Arc::clone(&self.store),
            index: None,
            selection: Some(Arc::new(Selection { ordinals, identity })),
        })
    }
}

/// The accession and entry name in an id such as `gi|9|sp|P12345.1|NAME`. Either may be empty.
fn accession_and_name(id: &str) -> Option<(&str, &str)> {
    let fields: Vec<&str> = id.splitn(6, '|').collect();
    match fields[..] {
        ["gi", _, tag, accession, ref name @ ..] | [tag, accession, ref name @ ..]
            if ACCESSION_TAGS.contains(&tag) =>
        {
            Some((accession, name.first().copied().unwrap_or_default()))
        }
        ["gi", number, ..] => Some((number, "")),
        _ => None,
    }
}

/// An id without its tags.
fn bare(id: &str) -> &str {
    match accession_and_name(id) {
        Some(("", name)) => name,
        Some((accession, _)) => accession,
        None => id,
    }
}

fn is_named(defline: &Defline, wanted: &HashSet<String>) -> bool {
    let id = defline.seq_id.trim_end();
    let (accession, name) = accession_and_name(id).unwrap_or_default();
    let unversioned = accession
        .split('.')
        .next()
        .filter(|_| !id.starts_with("lcl|"));
    let gi = id
        .strip_prefix("gi|")
        .and_then(|rest| rest.split('|').next());
    [
        id,
        &defline.accession,
        &defline.accession_version,
        accession,
        name,
    ]
    .into_iter()
    .chain(unversioned)
    .chain(gi)
    .any(|key| wanted.contains(&key.to_ascii_uppercase()))
        || defline.others.iter().any(|other| is_named(other, wanted))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;
    use crate::sequence::Sequence;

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
                let part = database().restricted_to([name]).unwrap();
                assert_eq!(
                    (part.len(), part.id(Ordinal(0))),
                    (1, id.to_owned()),
                    "{name}"
                );
            }
        }
        let near_misses = ["gene", "NP_01.1", "sp", "x", "", "sp||"];
        assert_eq!(database().restricted_to(near_misses).unwrap().len(), 0);
    }

    #[test]
    fn a_selection_is_a_database_of_its_own() {
        let part = database().restricted_to(["7", "gene.1", "absent"]).unwrap();
        assert_eq!(
            (part.len(), part.groups(), part.total_residues()),
            (2, 2, 2 + 4)
        );
        assert_eq!(part.residues(part.representative(1)), encode("WWWW"));
        assert_eq!(part.defline(Ordinal(1)).hit_id, "gnl|BL_ORD_ID|3");
        assert_ne!(part.identity().digest, database().identity().digest);
        assert_eq!(part.restricted_to(["7"]).unwrap().total_residues(), 4);
    }
}
