//! An alias file (`.pal`): a list of volumes and other aliases under one name.

use crate::error::Result;
use crate::files::Text;

/// Keys that limit a database to some of its sequences.
const RESTRICTIONS: [&str; 9] = [
    "OIDLIST",
    "GILIST",
    "TILIST",
    "SEQIDLIST",
    "TAXIDLIST",
    "MEMB_BIT",
    "OID_MASK_TYPE",
    "FIRST_OID",
    "LAST_OID",
];

/// Keys that have no bearing on which sequences are searched, or on statistics.
const IRRELEVANT: [&str; 5] = [
    "MAXOID",
    "MAXLEN",
    "MAX_SEQ_LENGTH",
    "MIN_SEQ_LENGTH",
    "MASKLIST",
];

#[derive(Debug, Default, PartialEq)]
pub(in crate::db) struct Alias {
    pub title: Option<String>,
    pub names: Vec<String>,
    /// What statistics should take for the number of sequences.
    pub sequences: Option<u64>,
    /// Likewise for residues.
    pub residues: Option<u64>,
}

impl Alias {
    pub(in crate::db) fn read(mut text: Text) -> Result<Self> {
        let mut alias = Self::default();
        while let Some(line) = text.next_line()? {
            let line = line.trim();
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            let outcome = alias.set(&key.to_ascii_uppercase(), value.trim());
            outcome.map_err(|cause| text.error(cause))?;
        }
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
            _ if IRRELEVANT.contains(&key) => {}
            _ if RESTRICTIONS.contains(&key) => {
                return Err(format!(
                    "the alias restricts its database with {key}, which is not supported; \
                     extract the sequences with `blastdbcmd -entry all`"
                ));
            }
            _ => {
                return Err(format!(
                    "unknown alias key `{key:.40}`, which might restrict the database"
                ));
            }
        }
        Ok(())
    }
}

/// Names that spaces separate, except between double quotes. `None` if a quote is left open.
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
