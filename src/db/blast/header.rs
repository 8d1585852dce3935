//! A `.phr` record, NCBI's `Blast-def-line-set`, and the ways in which BLAST prints its ids.

use super::ber::Value;
use crate::db::defline::{Defline, ORDINAL_ID};
use crate::units::Ordinal;

/// The FASTA tag of each variant of NCBI's `Seq-id`, in order.
const TAGS: [&str; 20] = [
    "lcl", "bbs", "bbm", "gim", "gb", "emb", "pir", "sp", "pat", "ref", "gnl", "gi", "dbj", "prf",
    "pdb", "tpg", "tpe", "tpd", "gpp", "nat",
];

/// Where an id comes from. Of an entry's several ids, the one that sorts first here names it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Accession,
    /// An entry name without an accession, as PIR and PRF have.
    Name,
    General,
    Local,
    Number,
}

/// One id, in its printed forms.
struct SeqId {
    kind: Kind,
    /// `ref|NP_000001.2|`
    fasta: String,
    /// `NP_000001`
    accession: String,
    /// `NP_000001.2`
    versioned: String,
}

fn text_of(structure: Value, place: u8) -> String {
    structure.field(place).map(Value::text).unwrap_or_default()
}

/// The value of a choice between a number and a string, or between two strings.
fn either(choice: Value) -> Option<String> {
    Some(choice.variant()?.1.text())
}

impl SeqId {
    fn read(choice: Value) -> Option<Self> {
        let (variant, id) = choice.variant()?;
        let tag = *TAGS.get(usize::from(variant))?;
        Some(match tag {
            "lcl" => {
                let name = either(id)?;
                Self::unversioned(Kind::Local, name.clone(), name)
            }
            "gi" | "bbs" | "bbm" | "gim" => {
                let number = id.field(0).unwrap_or(id).text();
                Self::unversioned(Kind::Number, format!("{tag}|{number}"), number)
            }
            "gnl" => {
                let (db, key) = (text_of(id, 0), either(id.field(1)?)?);
                Self::unversioned(
                    Kind::General,
                    format!("gnl|{db}|{key}"),
                    format!("{db}:{key}"),
                )
            }
            "pat" => Self::patent(id)?,
            "pdb" => Self::structure(id),
            _ => Self::textual(tag, id),
        })
    }

    fn unversioned(kind: Kind, fasta: String, accession: String) -> Self {
        Self {
            kind,
            fasta,
            versioned: accession.clone(),
            accession,
        }
    }

    /// A `Patent-seq-id`.
    fn patent(id: Value) -> Option<Self> {
        let (serial, citation) = (text_of(id, 0), id.field(1)?);
        let (country, number) = (text_of(citation, 0), either(citation.field(1)?)?);
        Some(Self::unversioned(
            Kind::Accession,
            format!("pat|{country}|{number}|{serial}"),
            format!("{country}{number}_{serial}"),
        ))
    }

    /// A `PDB-seq-id`. Its chain is a string or, in older databases, one character's code.
    fn structure(id: Value) -> Self {
        let molecule = text_of(id, 0);
        let code = || {
            u8::try_from(id.field(1)?.integer()?)
                .ok()
                .filter(u8::is_ascii_graphic)
        };
        let chain = (id.field(3).map(Value::text))
            .or_else(|| code().map(|code| char::from(code).to_string()))
            .unwrap_or_default();
        let (fasta, accession) = match chain.trim() {
            "" => (format!("pdb|{molecule}| "), molecule),
            chain => (
                format!("pdb|{molecule}|{chain}"),
                format!("{molecule}_{chain}"),
            ),
        };
        Self::unversioned(Kind::Accession, fasta, accession)
    }

    /// A `Textseq-id`.
    fn textual(tag: &str, id: Value) -> Self {
        let [name, accession, release, version] = [0, 1, 2, 3].map(|place| text_of(id, place));
        let tag = if tag == "sp" && release == "unreviewed" {
            "tr"
        } else {
            tag
        };
        if accession.is_empty() {
            return Self::unversioned(Kind::Name, format!("{tag}||{name}"), name);
        }
        let versioned = match version.as_str() {
            "" | "0" => accession.clone(),
            version => format!("{accession}.{version}"),
        };
        Self {
            kind: Kind::Accession,
            fasta: format!("{tag}|{versioned}|{name}"),
            accession,
            versioned,
        }
    }
}

/// The names in the record of sequence `ordinal`, unless it is malformed.
pub(in crate::db) fn read_defline(mut record: &[u8], ordinal: Ordinal) -> Option<Defline> {
    let mut entries = Value::take(&mut record)?
        .children()
        .map(|entry| read_entry(entry, ordinal));
    let first = entries.next()??;
    Some(Defline {
        others: entries.collect::<Option<_>>()?,
        ..first
    })
}

/// One `Blast-def-line`.
fn read_entry(entry: Value, ordinal: Ordinal) -> Option<Defline> {
    let title = text_of(entry, 0);
    let ids: Vec<SeqId> = entry
        .field(1)?
        .children()
        .map(SeqId::read)
        .collect::<Option<_>>()?;
    let taxid = entry
        .field(2)
        .and_then(Value::integer)
        .filter(|&taxid| taxid != 0);
    let best = ids.iter().min_by_key(|id| id.kind)?;
    if best.fasta.starts_with(ORDINAL_ID) {
        return Some(Defline {
            taxid,
            ..Defline::unparsed(&title, ordinal)
        });
    }

    let seq_id = ids
        .iter()
        .map(|id| id.fasta.as_str())
        .collect::<Vec<_>>()
        .join("|");
    let label = match best.kind {
        Kind::Name | Kind::Number => &best.fasta,
        _ => &best.versioned,
    };
    let hit_accession = match best.kind {
        Kind::General => best.fasta.splitn(3, '|').last()?,
        _ => &best.accession,
    };
    let description = if title.is_empty() {
        "unnamed protein product"
    } else {
        &title
    };
    Some(Defline {
        hit_id: seq_id.clone(),
        seq_id,
        accession: best.accession.clone(),
        accession_version: best.versioned.clone(),
        heading: format!("{label} {description}"),
        title,
        hit_accession: hit_accession.to_owned(),
        gi: ids
            .iter()
            .find_map(|id| id.fasta.strip_prefix("gi|")?.parse().ok()),
        taxid,
        others: Vec::new(),
    })
}
