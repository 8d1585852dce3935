//! A Stockholm file of many families, as Pfam ships, one family at a time.

use super::anchor::{Master, anchor};
use super::records::Records;
use super::rules::Rules;
use super::stockholm;
use super::table::Table;
use crate::Result;
use crate::db::ProfileNames;
use crate::files::Text;
use crate::msa::Msa;
use crate::sequence::id_of;

pub(crate) struct Family {
    pub msa: Msa,
    /// `None` if the alignment has no name but its first row's.
    pub names: Option<ProfileNames>,
}

/// Whether a file that starts with `head` is in Stockholm format.
pub(crate) fn is_stockholm(head: &[u8]) -> bool {
    let start = head.trim_ascii_start().get(..b"# STOCKHOLM".len());
    start.is_some_and(|it| it.eq_ignore_ascii_case(b"# STOCKHOLM"))
}

/// Each alignment, or the fault in it. The outer error is one after which no `//` follows, as in
/// a file that is cut short.
pub(crate) fn read_families(mut text: Text) -> impl Iterator<Item = Result<Result<Family>>> {
    let mut next = move || {
        if text.skip_blank_lines()?.is_none() {
            return Ok(None);
        }
        let family = family(&mut text).map_err(|error| error.in_file(text.name()));
        if let Err(fault) = &family {
            text.put_back();
            while text.next_line()?.ok_or_else(|| fault.clone())?.trim() != "//" {}
        }
        Ok(Some(family))
    };
    std::iter::from_fn(move || next().transpose())
}

/// A named family is anchored on its consensus, unless the file marks the first row as its query.
fn family(text: &mut Text) -> Result<Family> {
    let mut records = stockholm::read(text, Rules::Library)?;
    let name = (records.name.clone()).filter(|name| !is_of_search(name, &records));
    let names = name.map(|name| ProfileNames {
        name,
        accession: std::mem::take(&mut records.accession),
        clan: std::mem::take(&mut records.clan),
        description: records.description.trim().to_owned(),
    });
    let master = match names.is_none() || records.starts_with_query {
        true => Master::First,
        false => Master::Consensus,
    };
    let table = Table::new(records, text).map_err(|error| error.at_line(text.line_number()))?;
    let mut msa = anchor(table, &master, Rules::Library)?;
    if let Some(names) = &names {
        let parts = [&names.name, &names.accession, &names.description];
        let parts = parts.into_iter().filter(|part| !part.is_empty());
        msa.query.title = Vec::from_iter(parts.cloned()).join(" ");
    }
    Ok(Family { msa, names })
}

/// Whether a search has named the alignment after its query. jackhmmer adds the round, as in `-i2`.
fn is_of_search(name: &str, records: &Records) -> bool {
    let query = records.rows.first().map(|row| id_of(&row.title));
    let ending = query.and_then(|query| name.strip_prefix(query));
    let is_unnamed = ending.is_some_and(|it| it.is_empty() || it.starts_with("-i"));
    records.starts_with_query && is_unnamed && records.accession.is_empty()
}
