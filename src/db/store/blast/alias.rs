//! An alias file (`.pal`): a list of volumes and other aliases under one name.

use crate::error::Result;
use crate::files::Text;

/// Keys that limit a database to some of its sequences in ways that are not supported.
const UNSUPPORTED: [&str; 4] = ["TILIST", "OID_MASK_TYPE", "FIRST_OID", "LAST_OID"];

/// The kinds of file that limit a database to some of its sequences.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::db) enum List {
    Ordinals,
    Gis,
    Ids,
    Taxids,
}

#[derive(Debug, Default, PartialEq)]
pub(in crate::db) struct Alias {
    pub title: Option<String>,
    pub names: Vec<String>,
    /// The number of sequences to use in statistics.
    pub sequences: Option<u64>,
    /// The number of residues to use in statistics.
    pub residues: Option<u64>,
    /// The kind and name of each list file that restricts the database.
    pub lists: Vec<(List, String)>,
    /// The membership bit, counted from 1, that marks this alias's entries in a merged record.
    pub membership: Option<u64>,
}

impl Alias {
    pub(in crate::db) fn read(mut text: Text) -> Result<Self> {
        let mut alias = Self::default();
        text.each_record(|line| {
            let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            alias.set(&key.to_ascii_uppercase(), value.trim())
        })?;
        if alias.names.is_empty() {
            return Err(text.error("the alias file has no DBLIST of volumes"));
        }
        Ok(alias)
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        // As in BLAST, a value of 0 means that none is stated.
        let count = || match value.parse() {
            Ok(count) => Ok(Some(count).filter(|&count| count > 0)),
            Err(_) => Err(format!("{key} must be a whole number")),
        };
        match key {
            "TITLE" => self.title = Some(value.to_owned()),
            "DBLIST" => self.names = split_names(value).ok_or("DBLIST has an unclosed quote")?,
            "NSEQ" => self.sequences = self.sequences.or(count()?),
            "LENGTH" => self.residues = self.residues.or(count()?),
            "STATS_NSEQ" => self.sequences = count()?.or(self.sequences),
            "STATS_TOTLEN" => self.residues = count()?.or(self.residues),
            "OIDLIST" => self.add_list(List::Ordinals, key, value)?,
            "GILIST" => self.add_list(List::Gis, key, value)?,
            "SEQIDLIST" => self.add_list(List::Ids, key, value)?,
            "TAXIDLIST" => self.add_list(List::Taxids, key, value)?,
            "MEMB_BIT" => self.membership = count()?,
            _ if UNSUPPORTED.contains(&key) => {
                return Err(format!(
                    "the alias restricts its database with {key}, which is not supported; \
                     extract the sequences with `blastdbcmd -entry all`"
                ));
            }
            // BLAST also ignores unknown keys.
            _ => {}
        }
        Ok(())
    }

    fn add_list(&mut self, list: List, key: &str, name: &str) -> Result<(), String> {
        match name.trim_matches('"') {
            "" => return Err(format!("{key} names no file")),
            name => self.lists.push((list, name.to_owned())),
        }
        Ok(())
    }
}

/// Splits `list` at spaces, except between double quotes. `None` if a quote is left open.
pub(super) fn split_names(list: &str) -> Option<Vec<String>> {
    let mut names = Vec::new();
    let mut is_quoted = true;
    for part in list.split('"') {
        is_quoted = !is_quoted;
        if !is_quoted {
            names.extend(part.split_whitespace().map(str::to_owned));
        } else if !part.is_empty() {
            names.push(part.to_owned());
        }
    }
    (!is_quoted).then_some(names)
}
