//! The organism that a sequence comes from, as far as its record tells.

use super::title::name_in;

/// How the names start of NCBI's taxa that collect sequences of many organisms.
const MIXTURES: [&str; 4] = ["uncultured ", "unclassified ", "unidentified", "synthetic "];

/// What the sequences of one species or strain share.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Species {
    Taxid(u64),
    /// UniProt's code, such as `ECOLI`.
    Mnemonic(String),
}

impl Species {
    /// A record's taxid, or else its mnemonic. What stands for many organisms counts as neither.
    pub(crate) fn of(taxid: Option<u64>, id: &str, title: &str) -> Option<Self> {
        let name = name_in(title);
        let is_mixture = |name: &str| {
            MIXTURES.iter().any(|it| name.starts_with(it)) || name.ends_with("metagenome")
        };
        if name.is_some_and(is_mixture) {
            return None;
        }
        // A UniRef cluster has the common ancestor of its members, but its representative's sequence.
        let is_cluster = value_of(" n=", title).is_some_and(|members| members != "1");
        let is_ancestor = is_cluster && name.is_some_and(|name| !names_species(name));
        let taxid = taxid.filter(|&taxid| taxid > 0 && !is_ancestor);
        (taxid.map(Self::Taxid)).or_else(|| Some(Self::Mnemonic(mnemonic(id, title)?.to_owned())))
    }
}

/// A species has a genus and an epithet. NCBI's other names of several words start in lower case,
/// as "cellular organisms" does, or are those of a group.
pub(in crate::db) fn names_species(name: &str) -> bool {
    name.contains(' ') && !name.starts_with(char::is_lowercase) && !name.ends_with(" group")
}

/// The end of the entry name in `sp|P0AA25|THIO_ECOLI` or `RepID=THIO_ECOLI`. UniProt's codes that
/// start with 9 stand for higher taxa.
fn mnemonic<'a>(id: &'a str, title: &'a str) -> Option<&'a str> {
    let mut fields = id.split('|').skip_while(|tag| !matches!(*tag, "sp" | "tr"));
    let entry = fields.nth(2).or(value_of(" RepID=", title))?;
    let (_, code) = entry.split('/').next()?.rsplit_once('_')?;
    let is_code = |it: u8| it.is_ascii_uppercase() || it.is_ascii_digit();
    let is_mnemonic = (1..=5).contains(&code.len()) && code.bytes().all(is_code);
    (is_mnemonic && !code.starts_with('9')).then_some(code)
}

fn value_of<'a>(key: &str, title: &'a str) -> Option<&'a str> {
    title.split_once(key)?.1.split(' ').next()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::db::Defline;
    use crate::units::Ordinal;

    #[test]
    fn only_what_names_one_organism_is_a_species() {
        let of = |it: Defline| Species::of(it.taxid, &it.seq_id, &it.title);
        let taxid = |taxid| Some(Species::Taxid(taxid));
        let ecoli = || Some(Species::Mnemonic("ECOLI".into()));
        for (title, species) in [
            ("sp|P1|A_ECOLI OS=Escherichia coli OX=562", taxid(562)),
            ("sp|P0AA25|THIO_ECOLI Thioredoxin", ecoli()),
            ("tr|A0A146SKV9|A0A146SKV9_ECOLI/3-80", ecoli()),
            ("tr|A0A146SKV9|A0A146SKV9_9BACT", None),
            ("UniRef90_P1 n=9 Tax=Bos taurus TaxID=9913", taxid(9913)),
            ("UniRef90_P1 n=1 Tax=Madeup TaxID=7", taxid(7)),
            (
                "UniRef50_P1 n=9 Tax=Bacteria TaxID=2 RepID=A_ECOLI",
                ecoli(),
            ),
            ("UniRef50_P1 n=9 Tax=root TaxID=1 RepID=UPI0001", None),
            ("tr|A1|A1_9ZZZZ OS=marine metagenome OX=408172", None),
            ("tr|A1|A1_UNCBA OS=uncultured bacterium OX=77133", None),
            ("1ABC_A", None),
            ("pdb|1ABC|A_B", None),
        ] {
            let record = Defline::unparsed(title, Ordinal(0));
            assert_eq!(of(record), species, "{title}");
        }
        let parsed = Defline::parsed("gi|5|sp|P0AA25.2|THIO_ECOLI Thioredoxin");
        assert_eq!(of(parsed), ecoli());
    }
}
