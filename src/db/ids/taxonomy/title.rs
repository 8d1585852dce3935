//! The organism in a title of UniProtKB or UniRef.

/// The keys of the taxid and of the scientific name, in UniProtKB and then in UniRef.
const KEYS: [(&str, &str); 2] = [(" OX=", " OS="), (" TaxID=", " Tax=")];

/// The number after `OX=` or `TaxID=`.
pub(in crate::db) fn taxid_in(title: &str) -> Option<u64> {
    KEYS.iter().find_map(|(key, _)| {
        let (_, rest) = title.split_once(key)?;
        let digits = rest.split(|c: char| !c.is_alphanumeric()).next()?;
        digits.parse().ok().filter(|&taxid| taxid > 0)
    })
}

/// The name of the taxon that [`taxid_in`] finds. The name stands right before the taxid.
pub(super) fn name_in(title: &str) -> Option<&str> {
    KEYS.iter().find_map(|(taxid_key, name_key)| {
        let (before, _) = title.split_once(taxid_key)?;
        let (_, name) = before.rsplit_once(name_key)?;
        Some(name.trim())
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
    }
}
