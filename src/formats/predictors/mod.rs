//! The input files of structure predictors.

mod alphafold;
mod boltz;
mod colabfold;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::choice::choice;
use crate::complex::{Complex, Entity};
use crate::error::{Error, Result};
use crate::files::{AtomicFile, Inputs};

choice! {
    /// A program that predicts structures from a complex's alignments.
    pub(crate) enum Predictor {
        /// All chains' alignments and their paired rows, as ID.colabfold.a3m
        Colabfold = "colabfold",
        /// The same for Boltz, as ID.boltz.yaml and CSV files
        Boltz = "boltz",
        /// The same for AlphaFold 3, as ID.af3.json
        Af3 = "af3",
    }
}

impl Predictor {
    /// The predictor that reads files with this extension.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "a3m" => Some(Self::Colabfold),
            "yaml" | "yml" => Some(Self::Boltz),
            "json" => Some(Self::Af3),
            _ => None,
        }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Colabfold => "colabfold.a3m",
            Self::Boltz => "boltz.yaml",
            Self::Af3 => "af3.json",
        }
    }

    /// Replaces the file `path`, and for Boltz first those that it names. None may be in `inputs`.
    pub(crate) fn save(self, complex: &Complex, path: &Path, inputs: &Inputs) -> Result<()> {
        let replace = |path: &Path, write: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
            inputs.protect_from(path)?;
            let mut file = AtomicFile::create(path)?;
            write(&mut file).map_err(|cause| Error::output(cause).in_file(path))?;
            file.commit()
        };
        match self {
            Self::Colabfold => replace(path, &|out| colabfold::write(complex, out)),
            Self::Af3 => replace(path, &|out| alphafold::write(complex, out)),
            Self::Boltz => {
                let tables = table_paths(complex, path)?;
                for (entity, table) in tables.iter().enumerate() {
                    replace(table, &|out| boltz::write_csv(complex, entity, out))?;
                }
                replace(path, &|out| boltz::write_yaml(complex, &tables, out))
            }
        }
    }
}

/// `NAME.A.csv` and so on, beside `NAME.yaml`. Boltz would look for a relative path from its own
/// working directory.
fn table_paths(complex: &Complex, yaml: &Path) -> Result<Vec<PathBuf>> {
    let yaml = std::path::absolute(yaml).map_err(|cause| Error::output(cause).in_file(yaml))?;
    let table = |it: &Entity| yaml.with_extension(format!("{}.csv", chain_id(it.chains[0])));
    Ok(complex.entities.iter().map(table).collect())
}

/// A to Z, then AA, AB and so on.
fn chain_id(place: usize) -> String {
    let last = char::from(b'A' + (place % 26) as u8);
    match place / 26 {
        0 => last.into(),
        before => format!("{}{last}", chain_id(before - 1)),
    }
}

fn chain_ids(entity: &Entity) -> Vec<String> {
    entity.chains.iter().copied().map(chain_id).collect()
}

/// The number of each pair that an entity is in, and the place of its row. The queries are pair 0.
fn paired_rows(complex: &Complex, entity: usize) -> impl Iterator<Item = (usize, usize)> {
    let places = complex.pairs.iter().map(move |pair| pair[entity]);
    let places = [Some(0)].into_iter().chain(places).enumerate();
    (places.filter(|_| complex.is_heteromer())).filter_map(|(pair, it)| Some((pair, it?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_are_named_like_the_columns_of_a_spreadsheet() {
        assert_eq!(
            [0, 25, 26, 27, 52, 702].map(chain_id),
            ["A", "Z", "AA", "AB", "BA", "AAA"]
        );
    }
}
