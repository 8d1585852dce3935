//! Pfam's table of clans, `Pfam-A.clans.tsv`.

use std::collections::HashMap;

use crate::db::ProfileNames;
use crate::error::Result;
use crate::files::Text;

/// The clan of each family that the table lists, by its accession and by its name.
#[derive(Default)]
pub(crate) struct Clans(HashMap<String, String>);

impl Clans {
    /// The columns are the family's accession, the clan's accession, the clan's name and the
    /// family's name. Only the first two are needed.
    pub(crate) fn read(mut text: Text) -> Result<Self> {
        text.refuse_foreign("a table of clans")?;
        let mut clans = HashMap::new();
        text.each_record(|line| {
            if !line.contains('\t') && line.contains([' ', ',', ';']) {
                return Err("expected a family and its clan, with a tab between them".into());
            }
            let mut cells = line.split('\t').map(|it| it.trim().trim_matches('"'));
            let [family, clan, _, name] = std::array::from_fn(|_| cells.next().unwrap_or_default());
            // Some releases of Pfam write MySQL's mark for an empty cell.
            let clan = if clan == r"\N" { "" } else { clan };
            let keys = [without_version(family), name];
            for key in keys.into_iter().filter(|key| !key.is_empty()) {
                clans.insert(key.to_owned(), clan.to_owned());
            }
            Ok(())
        })?;
        Ok(Self(clans))
    }

    /// The clan of a listed family, which is empty if it is in none.
    pub(super) fn of(&self, family: &ProfileNames) -> Option<&String> {
        let keys = [without_version(&family.accession), &family.name];
        keys.into_iter().find_map(|key| self.0.get(key))
    }
}

fn without_version(accession: &str) -> &str {
    match accession.rsplit_once('.') {
        Some((stem, version)) if version.parse::<u32>().is_ok() => stem,
        _ => accession,
    }
}
