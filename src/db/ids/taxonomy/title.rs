//! The organism in a title of UniProtKB or UniRef.

/// The keys of the taxid and of the scientific name, in UniProtKB and then in UniRef.
const KEYS: [(&str, &str); 2] = [(" OX=", " OS="), (" TaxID=", " Tax=")];

/// What may follow the name in a title that has no taxid.
const LATER_KEYS: [&str; 4] = [" GN=", " PE=", " SV=", " RepID="];

/// The number after `OX=` or `TaxID=`.
pub(in crate::db) fn taxid_in(title: &str) -> Option<u64> {
    KEYS.iter().find_map(|(key, _)| {
        let (_, rest) = title.split_once(key)?;
        let digits = rest.split(|c: char| !c.is_alphanumeric()).next()?;
        digits.parse().ok().filter(|&taxid| taxid > 0)
    })
}

/// The name after `OS=` or `Tax=`, which ends at the next key.
pub(super) fn name_in(title: &str) -> Option<&str> {
    KEYS.iter().find_map(|(taxid_key, name_key)| {
        let before_taxid = title.split(taxid_key).next()?;
        let (_, rest) = before_taxid.rsplit_once(name_key)?;
        let end = LATER_KEYS.iter().filter_map(|key| rest.find(key)).min();
        Some(rest[..end.unwrap_or(rest.len())].trim()).filter(|name| !name.is_empty())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_organism_is_read_from_uniprots_headers() {
        for (title, organism) in [
            (
                "sp|P0AA25|THIO_ECOLI Thioredoxin 1 OS=Escherichia coli (strain K12) OX=83333 GN=trxA",
                Some((83333, "Escherichia coli (strain K12)")),
            ),
            (
                "UniRef50_P0AA25 Thioredoxin 1 n=9 Tax=Bacteria TaxID=2 RepID=THIO_ECOLI",
                Some((2, "Bacteria")),
            ),
            ("UniRef50_X Unknown n=1 Tax=unknown TaxID= RepID=X", None),
            ("a HOX=5 OS=Homo sapiens OX=9a", None),
        ] {
            assert_eq!(taxid_in(title), organism.map(|(taxid, _)| taxid));
            assert_eq!(taxid_in(title).zip(name_in(title)), organism);
        }
        let old = "tr|X1|X1_EXAMP Protein OS=Examplea prima GN=exa PE=3 SV=1";
        assert_eq!(name_in(old), Some("Examplea prima"));
    }
}
