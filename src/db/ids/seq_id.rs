//! NCBI's `Seq-id`: how a FASTA header spells one, and the ways in which BLAST prints it.

use crate::sequence::id_of;

/// The FASTA tag and the ASN.1 name of each variant of `Seq-id`, in the order of its definition.
pub(crate) const VARIANTS: [(&str, &str); 20] = [
    ("lcl", "local"),
    ("bbs", "gibbsq"),
    ("bbm", "gibbmt"),
    ("gim", "giim"),
    ("gb", "genbank"),
    ("emb", "embl"),
    ("pir", "pir"),
    ("sp", "swissprot"),
    ("pat", "patent"),
    ("ref", "other"),
    ("gnl", "general"),
    ("gi", "gi"),
    ("dbj", "ddbj"),
    ("prf", "prf"),
    ("pdb", "pdb"),
    ("tpg", "tpg"),
    ("tpe", "tpe"),
    ("tpd", "tpd"),
    ("gpp", "gpipe"),
    ("nat", "named-annot-track"),
];

/// One of a sequence's ids. A missing field is an empty string.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SeqId {
    Local(String),
    /// A GI, or one of the older numeric ids: `bbs`, `bbm` and `gim`.
    Number {
        tag: &'static str,
        number: String,
    },
    General {
        db: String,
        key: String,
    },
    Patent {
        country: String,
        number: String,
        serial: String,
    },
    Structure {
        molecule: String,
        chain: String,
    },
    /// A `Textseq-id`, which the sequence databases use.
    Text {
        tag: &'static str,
        accession: String,
        version: String,
        name: String,
    },
}

impl SeqId {
    /// Parses the ids in the first word of a header, such as `gi|9|sp|P12345.1|NAME`. A word that
    /// does not parse becomes a local id.
    pub(crate) fn parse(word: &str) -> Vec<Self> {
        let ids = match word.split_once('|') {
            Some(_) => Self::parse_tagged(word),
            None => Self::parse_bare(word).map(|id| vec![id]),
        };
        ids.unwrap_or_else(|| vec![Self::Local(word.to_owned())])
    }

    /// Parses the id label that a checkpoint stores beside a title. Returns `None` for a local id,
    /// and for a label that repeats the title's first word, since such a label was never parsed.
    pub(crate) fn beside(label: &str, title: &str) -> Option<Vec<Self>> {
        let is_parsed = label.contains('|') && label != id_of(title);
        is_parsed.then(|| Self::parse_tagged(label.trim_end()))?
    }

    fn parse_tagged(word: &str) -> Option<Vec<Self>> {
        let mut fields = word.trim_end_matches('|').split('|');
        let mut ids = Vec::new();
        while let Some(tag) = fields.next() {
            let mut next = || fields.next().unwrap_or_default().to_owned();
            let id = match known_tag(tag) {
                Some("lcl") => Self::Local(next()),
                Some(tag @ ("gi" | "bbs" | "bbm" | "gim")) => Self::Number {
                    tag,
                    number: Some(next()).filter(|number| is_digits(number))?,
                },
                Some("gnl") => Self::General {
                    db: next(),
                    key: next(),
                },
                Some("pat") => Self::Patent {
                    country: next(),
                    number: next(),
                    serial: Some(next()).filter(|serial| is_digits(serial))?,
                },
                Some("pdb") => Self::Structure {
                    molecule: next(),
                    chain: next(),
                },
                Some(tag) => Self::versioned_text(tag, &next(), next()),
                None if word.matches('|').count() == 1 && !word.ends_with('|') => Self::General {
                    db: tag.to_owned(),
                    key: next(),
                },
                None => return None,
            };
            ids.push(Some(id).filter(|id| !id.accession().is_empty())?);
        }
        Some(ids)
    }

    /// Parses an accession without a tag, whose pattern of letters and digits tells its database.
    fn parse_bare(word: &str) -> Option<Self> {
        let (molecule, chain) = word.split_once('_').unwrap_or((word, ""));
        if matches!(
            shape(molecule).as_bytes(),
            [b'0', b'0' | b'A', b'0' | b'A', b'0' | b'A']
        ) && !is_digits(molecule)
            && chain.len() <= 4
            && chain.chars().all(|c| c.is_ascii_alphanumeric())
        {
            let (molecule, chain) = (molecule.to_owned(), chain.to_owned());
            return Some(Self::Structure { molecule, chain });
        }
        let word = word.to_ascii_uppercase();
        let (accession, _) = split_version(&word);
        let tag = match (shape(accession).as_str(), accession.chars().next()?) {
            ("AA_000000" | "AA_000000000", _) => "ref",
            ("AAA00000" | "AAA0000000", first) => match first {
                'B' | 'G' | 'L' => "dbj",
                'C' | 'S' | 'V' => "emb",
                'D' | 'H' => "tpg",
                'F' | 'I' => "tpd",
                'W'.. => return None,
                _ => "gb",
            },
            _ if is_uniprot(accession) => "sp",
            _ => return None,
        };
        Some(Self::versioned_text(tag, &word, String::new()))
    }

    fn versioned_text(tag: &'static str, versioned: &str, name: String) -> Self {
        let (accession, version) = split_version(versioned);
        Self::text(tag, [name, accession.into(), String::new(), version.into()])
    }

    /// A `Textseq-id` from its four fields.
    pub(crate) fn text(
        tag: &'static str,
        [name, accession, release, version]: [String; 4],
    ) -> Self {
        let is_trembl = tag == "sp" && release == "unreviewed";
        Self::Text {
            tag: if is_trembl { "tr" } else { tag },
            accession,
            version: Some(version)
                .filter(|version| version != "0")
                .unwrap_or_default(),
            name,
        }
    }

    /// A `PDB-seq-id`. Its chain is a string or, in older files, one character's code.
    pub(crate) fn structure(molecule: String, chain: Option<String>, code: Option<u64>) -> Self {
        let letter = code.and_then(|code| u8::try_from(code).ok());
        let letter = letter.filter(u8::is_ascii_graphic).map(char::from);
        let chain = chain.or(letter.map(String::from)).unwrap_or_default();
        Self::Structure {
            molecule,
            chain: chain.trim().to_owned(),
        }
    }

    /// An entry with several ids is named by the id with the lowest rank.
    pub(super) fn rank(&self) -> u8 {
        match self {
            Self::Text { accession, .. } if accession.is_empty() => 1,
            Self::Text { .. } | Self::Patent { .. } | Self::Structure { .. } => 0,
            Self::General { .. } => 2,
            Self::Local(_) => 3,
            Self::Number { .. } => 4,
        }
    }

    /// `gi|9|ref|NP_000001.2|`
    pub(crate) fn joined(ids: &[Self]) -> String {
        Vec::from_iter(ids.iter().map(Self::fasta)).join("|")
    }

    /// `ref|NP_000001.2|`
    pub(super) fn fasta(&self) -> String {
        match self {
            Self::Local(name) => name.clone(),
            Self::Number { tag, number } => format!("{tag}|{number}"),
            Self::General { db, key } => format!("gnl|{db}|{key}"),
            Self::Patent {
                country,
                number,
                serial,
            } => format!("pat|{country}|{number}|{serial}"),
            Self::Structure { molecule, chain } => format!("pdb|{molecule}|{chain:1}"),
            Self::Text {
                tag,
                accession,
                name,
                ..
            } if accession.is_empty() => format!("{tag}||{name}"),
            Self::Text { tag, name, .. } => format!("{tag}|{}|{name}", self.versioned()),
        }
    }

    /// `NP_000001`
    pub(super) fn accession(&self) -> String {
        match self {
            Self::Local(name) | Self::Number { number: name, .. } => name.clone(),
            Self::General { db, key } => format!("{db}:{key}"),
            Self::Patent {
                country,
                number,
                serial,
            } => format!("{country}{number}_{serial}"),
            Self::Structure { molecule, chain } if chain.is_empty() => molecule.clone(),
            Self::Structure { molecule, chain } => format!("{molecule}_{chain}"),
            Self::Text {
                accession, name, ..
            } if accession.is_empty() => name.clone(),
            Self::Text { accession, .. } => accession.clone(),
        }
    }

    /// `NP_000001.2`
    pub(super) fn versioned(&self) -> String {
        match self {
            Self::Text {
                accession, version, ..
            } if !accession.is_empty() && !version.is_empty() => format!("{accession}.{version}"),
            _ => self.accession(),
        }
    }

    /// The id as a pairwise report prints it. Numeric ids and the ids of PIR and PRF keep their
    /// tag, because nothing else would tell their database.
    pub(super) fn label(&self) -> String {
        match self {
            Self::Number { .. }
            | Self::Text {
                tag: "pir" | "prf", ..
            } => self.fasta(),
            _ => self.versioned(),
        }
    }
}

fn known_tag(tag: &str) -> Option<&'static str> {
    match tag {
        "tr" => Some("tr"),
        "pgp" => Some("pat"),
        _ => VARIANTS
            .iter()
            .find_map(|&(known, _)| known.eq_ignore_ascii_case(tag).then_some(known)),
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn split_version(accession: &str) -> (&str, &str) {
    (accession.rsplit_once('.'))
        .filter(|(_, version)| is_digits(version))
        .unwrap_or((accession, ""))
}

/// `text` with `A` for each letter and `0` for each digit.
fn shape(text: &str) -> String {
    let class = |c: char| match c {
        'A'..='Z' | 'a'..='z' => 'A',
        '0'..='9' => '0',
        other => other,
    };
    text.chars().map(class).collect()
}

/// A UniProtKB accession is a letter, a digit, and one or two groups of four that end in a digit.
pub(crate) fn is_uniprot(accession: &str) -> bool {
    let is_code = |it: &u8| it.is_ascii_uppercase() || it.is_ascii_digit();
    let is_group = |group: &[u8]| group.iter().all(is_code) && group[3].is_ascii_digit();
    match accession.as_bytes() {
        [b'O'..=b'Q', b'0'..=b'9', group @ ..] => group.len() == 4 && is_group(group),
        [b'A'..=b'Z', b'0'..=b'9', groups @ ..] if matches!(groups.len(), 4 | 8) => {
            (groups.chunks(4)).all(|group| is_group(group) && group[0].is_ascii_uppercase())
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The spellings are the `qseqid` of psiblast 2.12 under `-parse_deflines`.
    #[test]
    fn a_word_is_read_as_psiblast_reads_it() {
        for (word, spelled) in [
            ("gi|123|ref|NP_000001.2|", "gi|123|ref|NP_000001.2|"),
            ("ref|NP_1", "ref|NP_1|"),
            ("pgp|EP|0238993|7", "pat|EP|0238993|7"),
            ("lcl|x1", "x1"),
            ("foo|bar", "gnl|foo|bar"),
            ("WP_012345678.1", "ref|WP_012345678.1|"),
            ("p11113", "sp|P11113|"),
            ("A0A024R162", "sp|A0A024R162|"),
            ("CAA12346", "emb|CAA12346|"),
            ("MBC1234567.1", "gb|MBC1234567.1|"),
            ("1abc_A", "pdb|1abc|A"),
            ("1ABE", "pdb|1ABE| "),
            ("1ABCD", "1ABCD"),
            ("12345", "12345"),
            ("P0AA25_ECOLI", "P0AA25_ECOLI"),
        ] {
            assert_eq!(SeqId::joined(&SeqId::parse(word)), spelled);
        }
    }

    #[test]
    fn a_malformed_word_is_a_local_id() {
        for word in ["a|b|c", "gi|x", "sp||", "|", ""] {
            assert_eq!(SeqId::parse(word), [SeqId::Local(word.into())]);
        }
    }
}
