//! NCBI's taxdump: a folder of tables whose cells are separated by `|`.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::files::Text;

const NODES: &str = "nodes.dmp";
const MERGED: &str = "merged.dmp";
const NAMES: &str = "names.dmp";
const SUFFIXES: [&str; 5] = ["", ".gz", ".bz2", ".xz", ".zst"];

/// A folder that holds NCBI's `taxdump.tar.gz`, unpacked.
#[derive(Clone, Copy)]
pub(in crate::db) struct Taxdump<'a>(pub &'a Path);

impl Taxdump<'_> {
    /// The paths of the tables that the folder holds.
    pub(in crate::db) fn files(self) -> impl Iterator<Item = PathBuf> {
        ([NODES, MERGED, NAMES].into_iter()).filter_map(move |table| self.find(table))
    }

    pub(in crate::db) fn tree(&self) -> Result<Tree> {
        Tree::read(self.open(NODES)?, self.merged()?)
    }

    /// The scientific name of each taxid, including the retired taxids.
    pub(in crate::db) fn names(&self) -> Result<HashMap<u64, String>> {
        self.with_retired(read_names(self.open(NAMES)?)?)
    }

    /// The parent of each taxid, including the retired taxids. Names alone need no table of nodes.
    pub(in crate::db) fn parents(&self) -> Result<HashMap<u64, u64>> {
        if self.find(NODES).is_none() {
            return Ok(HashMap::new());
        }
        self.with_retired(HashMap::from_iter(read_pairs(self.open(NODES)?)?))
    }

    /// Gives each retired taxid the value of the taxid that replaced it.
    fn with_retired<T: Clone>(&self, mut values: HashMap<u64, T>) -> Result<HashMap<u64, T>> {
        for (retired, current) in self.merged()? {
            if let Some(value) = values.get(&current) {
                values.insert(retired, value.clone());
            }
        }
        Ok(values)
    }

    /// Pairs of a retired taxid and the taxid that replaced it.
    fn merged(&self) -> Result<Vec<(u64, u64)>> {
        match self.find(MERGED) {
            Some(path) => read_pairs(Text::open(&path)?),
            None => Ok(Vec::new()),
        }
    }

    fn find(&self, table: &str) -> Option<PathBuf> {
        let paths = SUFFIXES.map(|suffix| self.0.join(table.to_owned() + suffix));
        paths.into_iter().find(|path| path.is_file())
    }

    fn open(&self, table: &str) -> Result<Text> {
        let Some(path) = self.find(table) else {
            let cause = format!("expected a folder with {table}; unpack taxdump.tar.gz into one");
            return Err(Error::input(cause).in_file(self.0));
        };
        let text = Text::open(&path)?;
        text.refuse_foreign(table)?;
        Ok(text)
    }
}

/// The taxonomic tree.
pub(in crate::db) struct Tree {
    /// Sorted pairs of parent and child. A retired taxid is a child of the taxid that replaced it.
    edges: Vec<(u64, u64)>,
    replacements: HashMap<u64, u64>,
}

impl Tree {
    pub(in crate::db) fn read(nodes: Text, merged: Vec<(u64, u64)>) -> Result<Self> {
        let pairs = read_pairs(nodes)?.into_iter().chain(merged.iter().copied());
        let mut edges: Vec<_> = pairs.map(|(child, parent)| (parent, child)).collect();
        edges.sort_unstable();
        Ok(Self {
            edges,
            replacements: merged.into_iter().collect(),
        })
    }

    /// Every taxid that has a place in it.
    pub(in crate::db) fn taxids(&self) -> HashSet<u64> {
        self.edges.iter().map(|&(_, child)| child).collect()
    }

    /// The `taxids` and all their descendants. The error is the first taxid that the tree lacks.
    pub(in crate::db) fn descendants(&self, taxids: &[u64]) -> Result<HashSet<u64>, u64> {
        // Taxon 0 is in no tree: it stands for the sequences without a taxid.
        let mut unknown: HashSet<u64> = taxids.iter().copied().filter(|&taxid| taxid > 0).collect();
        for (parent, child) in &self.edges {
            unknown.remove(parent);
            unknown.remove(child);
        }
        if let Some(&taxid) = taxids.iter().find(|taxid| unknown.contains(taxid)) {
            return Err(taxid);
        }
        let current = |taxid| *self.replacements.get(taxid).unwrap_or(taxid);
        let mut pending: Vec<u64> = taxids.iter().map(current).collect();
        let mut found = HashSet::new();
        while let Some(taxid) = pending.pop() {
            // The root is its own parent, so a taxon must not be visited twice.
            if found.insert(taxid) {
                let first = self.edges.partition_point(|&(parent, _)| parent < taxid);
                let below = self.edges[first..]
                    .iter()
                    .take_while(|&&(parent, _)| parent == taxid);
                pending.extend(below.map(|&(_, child)| child));
            }
        }
        Ok(found)
    }
}

/// Calls `row` with the first four cells of each line that is not blank or a comment.
fn read_rows(mut text: Text, mut row: impl FnMut([&str; 4]) -> Result<(), String>) -> Result<()> {
    while let Some(line) = text.next_line()? {
        let line = line.trim_matches(|c: char| c.is_whitespace() || c == '\x1a');
        if !line.is_empty() && !line.starts_with('#') {
            let mut cells = line.split('|').map(str::trim);
            let outcome = row(std::array::from_fn(|_| cells.next().unwrap_or_default()));
            outcome.map_err(|cause| text.error(cause))?;
        }
    }
    Ok(())
}

fn taxid(cell: &str) -> Result<u64, String> {
    (cell.parse()).map_err(|_| format!("expected a taxid and then `|`, not `{cell:.40}`"))
}

fn read_pairs(text: Text) -> Result<Vec<(u64, u64)>> {
    let mut pairs = Vec::new();
    read_rows(text, |[first, second, ..]| {
        pairs.push((taxid(first)?, taxid(second)?));
        Ok(())
    })?;
    Ok(pairs)
}

pub(in crate::db) fn read_names(text: Text) -> Result<HashMap<u64, String>> {
    let lack = text.file_error("no row has the class `scientific name`");
    let mut names = HashMap::new();
    read_rows(text, |[number, name, _, class]| {
        let taxid = taxid(number)?;
        if class == "scientific name" {
            names.insert(taxid, name.to_owned());
        }
        Ok(())
    })?;
    Some(names).filter(|names| !names.is_empty()).ok_or(lack)
}
