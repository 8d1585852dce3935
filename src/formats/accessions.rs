//! The ids of the PDB, UniProtKB and UniRef.

use std::ops::RangeInclusive;

use crate::db::seq_id::is_uniprot;

fn is_plain(text: &str, lengths: RangeInclusive<usize>) -> bool {
    lengths.contains(&text.len()) && text.chars().all(|it| it.is_ascii_alphanumeric())
}

/// The entry, in lower case, and the chain of an id such as `1ABC_A`, `pdb|1ABC|A` or the extended
/// `pdb_00001abc_A`.
pub(crate) fn pdb_chain(id: &str) -> Option<(String, &str)> {
    let (code, chain) = id
        .strip_prefix("pdb|")
        .unwrap_or(id)
        .rsplit_once(['_', '|'])?;
    let code = code.to_lowercase();
    let is_entry = match code.strip_prefix("pdb_") {
        Some(extended) => is_plain(extended, 8..=8),
        None => is_plain(&code, 4..=4) && code.starts_with(|it: char| it.is_ascii_digit()),
    };
    (is_entry && is_plain(chain, 1..=4)).then_some((code, chain))
}

/// The accession in an id such as `sp|P68871|HBB_HUMAN`, `P68871.2` or the isoform's `P04637-2`.
fn uniprot_accession(id: &str) -> Option<&str> {
    let tagged = id.strip_prefix("sp|").or(id.strip_prefix("tr|"));
    let accession = tagged.unwrap_or(id).split(['|', '.', '-']).next()?;
    is_uniprot(accession).then_some(accession)
}

/// The page of the entry that an id names. Only letters, digits, `_` and `-` of the id go into it.
pub(crate) fn url(id: &str) -> Option<String> {
    let is_cluster = |start: &&str| {
        let member = id.strip_prefix(*start);
        member.is_some_and(|it| it.split('-').all(|part| is_plain(part, 1..=20)))
    };
    if ["UniRef50_", "UniRef90_", "UniRef100_"]
        .iter()
        .any(is_cluster)
    {
        return Some(format!("https://www.uniprot.org/uniref/{id}"));
    }
    let uniprot = uniprot_accession(id).map(|it| format!("https://www.uniprot.org/uniprotkb/{it}"));
    uniprot.or_else(|| {
        Some(format!(
            "https://www.rcsb.org/structure/{}",
            pdb_chain(id)?.0
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_ids_of_known_databases_have_a_page() {
        for (id, end) in [
            ("sp|P68871|HBB_HUMAN", "uniprotkb/P68871"),
            ("tr|A0A024R161|A0A024R161_HUMAN", "uniprotkb/A0A024R161"),
            ("B3VI55.1", "uniprotkb/B3VI55"),
            ("P04637-2", "uniprotkb/P04637"),
            ("UniRef90_UPI000012345A", "uniref/UniRef90_UPI000012345A"),
            ("pdb|4HHB|B", "structure/4hhb"),
        ] {
            assert!(url(id).is_some_and(|url| url.ends_with(end)), "{id}");
        }
        for id in [
            "",
            "P6887",
            "X00001",
            "NP_000509.1",
            "UniRef50_",
            "UniRef50_a/../b",
            "é1ABC",
        ] {
            assert_eq!(url(id), None, "{id}");
        }
    }
}
