//! Restrictions, which choose a database's entries by id, GI or taxon.

pub(crate) mod lists;

use std::collections::HashSet;

use super::ids::defline::Defline;
use super::ids::taxonomy::Taxa;

/// The tags of FASTA ids whose next field is an accession, and whose last is a name.
const ACCESSION_TAGS: [&str; 12] = [
    "sp", "tr", "ref", "gb", "emb", "dbj", "pir", "prf", "tpg", "tpe", "tpd", "lcl",
];

/// Whether a list names the entries to search or the entries to leave out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    Only,
    Except,
}

impl Sense {
    fn admits(self, is_listed: bool) -> bool {
        is_listed != (self == Self::Except)
    }
}

/// A condition on entries. A sequence is searched if any of its entries meets the condition.
pub(crate) enum Restriction {
    /// Made by [`Restriction::ids`].
    Ids(HashSet<String>, Sense),
    Gis(HashSet<u64>, Sense),
    Taxa(Taxa),
}

impl Restriction {
    /// A listed id matches an entry's whole id, its accession with or without the version, its
    /// entry name or its GI. As in BLAST, case does not matter.
    pub(crate) fn ids(ids: impl IntoIterator<Item: AsRef<str>>, sense: Sense) -> Self {
        let keys = ids.into_iter().map(|id| key(id.as_ref().trim()));
        Self::Ids(keys.filter(|key| !key.is_empty()).collect(), sense)
    }

    pub(super) fn admits(&self, entry: &Defline) -> bool {
        match self {
            Self::Ids(listed, sense) => sense.admits(keys(entry).any(|key| listed.contains(&key))),
            // As in BLAST, even a negative list drops the entries that have no GI.
            Self::Gis(gis, sense) => entry.gi.is_some_and(|gi| sense.admits(gis.contains(&gi))),
            Self::Taxa(taxa) => entry.taxids().any(|taxid| taxa.admits(taxid)),
        }
    }

    /// Whether the restriction comes from an empty list of ids or GIs.
    #[cfg(feature = "cli")]
    pub(crate) fn lists_nothing(&self) -> bool {
        match self {
            Self::Ids(keys, _) => keys.is_empty(),
            Self::Gis(gis, _) => gis.is_empty(),
            Self::Taxa(_) => false,
        }
    }

    /// The message for when the restriction leaves no sequence to search.
    pub(super) fn explain_emptiness(&self) -> &'static str {
        match self {
            Self::Ids(_, Sense::Only) => "none of the listed ids is in the database",
            Self::Gis(_, Sense::Only) => "none of the listed GIs is in the database",
            Self::Ids(_, Sense::Except) => "the listed ids exclude every sequence",
            Self::Gis(_, Sense::Except) => "no sequence has a GI that is not listed",
            Self::Taxa(_) => "the excluded taxa leave no sequence",
        }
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

/// A listed id without its tags, in upper case.
pub(super) fn key(id: &str) -> String {
    let bare = match accession_and_name(id) {
        Some(("", name)) => name,
        Some((accession, _)) => accession,
        None => id,
    };
    bare.to_ascii_uppercase()
}

/// The [`key`] of each form in which a list may name an entry.
pub(super) fn keys(entry: &Defline) -> impl Iterator<Item = String> {
    let id = entry.seq_id.trim_end();
    let (accession, name) = accession_and_name(id).unwrap_or_default();
    let unversioned = accession
        .split('.')
        .next()
        .filter(|_| !id.starts_with("lcl|"));
    let after_gi = id.strip_prefix("gi|").into_iter();
    [
        id,
        &entry.accession,
        &entry.accession_version,
        accession,
        name,
    ]
    .into_iter()
    .chain(unversioned)
    .chain(after_gi.flat_map(|rest| rest.splitn(2, '|')))
    .map(str::to_ascii_uppercase)
}
