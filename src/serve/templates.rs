//! The hits among templates, and their structures.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::archive::Archive;
use crate::align::Step;
use crate::alphabet::spell;
use crate::db::Database;
use crate::error::{Error, Result};
use crate::files::{read_decompressed, warn};
use crate::formats::accessions::pdb_chain;
use crate::formats::report::Comparison;
use crate::search::{CheckpointData, Hit};
use crate::settings::Reporting;
use crate::units::{EValue, Ordinal};

/// The protocol's limit on the names in one request.
pub(super) const MAX_NAMES: usize = 20;

/// The hits that ColabFold's server lists.
pub(super) fn reporting() -> Reporting {
    Reporting::new(Some(EValue(0.1)), 300)
}

/// A hit's line of `pdb70.m8`, less the query's name.
pub(super) fn line(hit: &Hit, search: &CheckpointData, templates: &Database) -> String {
    let (hsp, query) = (&hit.hsps[0], &search.state.profile.query.residues);
    let (alignment, target) = (&hsp.alignment, templates.residues(hit.ordinal));
    let counts = Comparison::new(alignment, query, target, &search.settings.scoring.matrix);
    // As in MMseqs2, an insertion is the query's.
    let cigar = String::from_iter(alignment.runs.iter().map(|&(step, count)| match step {
        Step::Match => format!("{count}M"),
        Step::Delete => format!("{count}I"),
        Step::Insert => format!("{count}D"),
    }));
    [
        name(templates.id(hit.ordinal)),
        format!("{:.3}", counts.identities as f64 / counts.len() as f64),
        counts.len().to_string(),
        counts.mismatches().to_string(),
        counts.gap_openings.to_string(),
        (alignment.query.start + 1).to_string(),
        alignment.query.end.to_string(),
        (alignment.target.start + 1).to_string(),
        alignment.target.end.to_string(),
        format!("{:.3E}", hsp.evalue.0),
        format!("{:.0}", hsp.bits.0),
        cigar,
    ]
    .join("\t")
}

/// One of the PDB's ids as the clients read it: `1abc_A`. Any other id stays as it is.
fn name(id: String) -> String {
    let name = pdb_chain(&id).map(|(entry, chain)| format!("{entry}_{chain}"));
    name.unwrap_or(id)
}

/// The templates that have an mmCIF file. All are listed at the start, so that a name from a
/// request is only ever looked up.
pub(super) struct Structures {
    templates: Database,
    by_name: HashMap<String, Ordinal>,
    /// By the entry's id in lower case.
    files: HashMap<String, PathBuf>,
}

impl Structures {
    pub(super) fn list(folder: &Path, templates: &Database) -> Result<Self> {
        let mut files = HashMap::new();
        list_files(folder, 1, &mut files).map_err(|it| Error::unreadable(it).in_file(folder))?;
        let named = (0..templates.len()).map(Ordinal).filter_map(|ordinal| {
            let id = templates.id(ordinal);
            (files.contains_key(&pdb_chain(&id)?.0)).then(|| (name(id), ordinal))
        });
        let named = Vec::from_iter(named);
        let (all, lacking) = (templates.len(), templates.len() - named.len() as u64);
        if named.is_empty() {
            let cause =
                "no template has its structure here, as 1abc_A would in 1abc.cif or 1abc.cif.gz";
            return Err(Error::input(cause).in_file(folder));
        } else if lacking > 0 {
            let folder = folder.display();
            warn(format_args!(
                "{folder}: {lacking} of {all} templates have no structure here"
            ));
        }
        Ok(Self {
            templates: templates.clone(),
            by_name: HashMap::from_iter(named),
            files,
        })
    }

    /// Writes the sequences of the named templates as a database for HHsearch, and their
    /// structures. A name without a structure is left out, since a client would fail on it.
    pub(super) fn write(&self, names: &[String], out: impl Write) -> io::Result<()> {
        let known = names.iter().filter_map(|it| self.by_name.get_key_value(it));
        let (mut data, mut index, mut entries) = (String::new(), String::new(), BTreeMap::new());
        // An index must be sorted by name.
        for (name, &ordinal) in BTreeMap::from_iter(known) {
            let record = format!(">{name}\n{}\n\0", spell(self.templates.residues(ordinal)));
            index += &format!("{name}\t{}\t{}\n", data.len(), record.len());
            data += &record;
            entries.extend(pdb_chain(name).and_then(|it| self.files.get_key_value(&it.0)));
        }
        let mut archive = Archive::new(out);
        archive.add("pdb70_a3m.ffdata", data.as_bytes())?;
        archive.add("pdb70_a3m.ffindex", index.as_bytes())?;
        for (entry, path) in entries {
            let structure = read_decompressed(path).map_err(io::Error::other)?;
            archive.add(&format!("{entry}.cif"), &structure)?;
        }
        archive.finish()
    }
}

/// Adds the mmCIF files of `folder`, and of so many levels below it. The PDB's own layout has one.
fn list_files(folder: &Path, levels: u8, files: &mut HashMap<String, PathBuf>) -> io::Result<()> {
    for file in fs::read_dir(folder)? {
        let file = file?;
        let (name, path) = (
            file.file_name().to_string_lossy().to_lowercase(),
            file.path(),
        );
        match name.split_once('.') {
            Some((entry, "cif" | "cif.gz")) => drop(files.insert(entry.to_owned(), path)),
            _ if levels > 0 && path.is_dir() => list_files(&path, levels - 1, files)?,
            _ => {}
        }
    }
    Ok(())
}
