//! The files of a job's reply.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::request::{Product, Request};
use crate::alphabet::spell;
use crate::complex::{Pairing, Relatives, pair};
use crate::formats::alignment::{a3m_letters, a3m_title};
use crate::msa::Row;

const FIRST: &str = "uniref.a3m";
const ENVIRONMENTAL: &str = "bfd.mgnify30.metaeuk30.smag30.a3m";
const TEMPLATES: &str = "pdb70.m8";
const PAIRED: &str = "pair.a3m";

/// How the names of Protenix's queries start.
const PROTENIX: &str = "query_";

/// What the searches have given for one chain. Each list has an item for the first database, and
/// one for the environmental database if that was searched.
#[derive(Default)]
pub(super) struct Found {
    /// For a paired reply.
    pub relatives: Vec<Relatives>,
    /// For an unpaired reply.
    pub hits: Vec<Rows>,
    /// The lines of `pdb70.m8`, less the query's name.
    pub templates: Vec<String>,
}

/// Rows as A3M.
#[derive(Default)]
pub(super) struct Rows {
    text: String,
    count: usize,
}

impl Rows {
    pub(super) fn of<'a>(rows: impl Iterator<Item = &'a Row>) -> Self {
        let mut all = Self::default();
        rows.for_each(|row| all.push(&a3m_title(&row.title), &a3m_letters(row)));
        all
    }

    fn push(&mut self, title: &str, letters: &str) {
        self.text.extend([">", title, "\n", letters, "\n"]);
        self.count += 1;
    }
}

/// A gzipped tar file that is being written.
pub(super) struct Archive<W: Write>(tar::Builder<GzEncoder<W>>);

impl<W: Write> Archive<W> {
    pub(super) fn new(out: W) -> Self {
        Self(tar::Builder::new(GzEncoder::new(out, Compression::fast())))
    }

    pub(super) fn add(&mut self, name: &str, content: &[u8]) -> io::Result<()> {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        header.set_mode(0o644);
        self.0.append_data(&mut header, name, content)
    }

    pub(super) fn finish(self) -> io::Result<()> {
        self.0.into_inner()?.finish()?.flush()
    }
}

/// Writes the archive of job `name`, whose chains have given `found`. Tells how many rows it has.
pub(super) fn write(
    name: &str,
    request: &Request,
    found: &[Found],
    out: &mut dyn Write,
) -> io::Result<usize> {
    let mut archive = Archive::new(out);
    let each = || request.queries.iter().map(|(_, chain)| &found[*chain]);
    let mut count = 0;
    match request.product {
        Product::Paired(pairing) => {
            let rows = paired(name, request, found, pairing);
            count = rows[0].count;
            archive.add(PAIRED, &blocks(request, rows.iter().map(Some)))?;
        }
        Product::Unpaired { templates, .. } => {
            // A client that asks for the environmental file needs one, even if it has only queries.
            let files = &[FIRST, ENVIRONMENTAL][..1 + usize::from(request.environmental)];
            for (database, file) in files.iter().enumerate() {
                let rows = || each().map(|found| found.hits.get(database));
                count += rows().flatten().map(|rows| rows.count).sum::<usize>();
                archive.add(file, &blocks(request, rows()))?;
            }
            if templates {
                let lines = request.queries.iter().flat_map(|(name, chain)| {
                    (found[*chain].templates.iter()).map(move |line| format!("{name}\t{line}\n"))
                });
                archive.add(TEMPLATES, String::from_iter(lines).as_bytes())?;
            }
        }
    }
    archive.finish().map(|()| count)
}

/// For each query, its own record, its rows and a NUL.
fn blocks<'a>(request: &Request, rows: impl Iterator<Item = Option<&'a Rows>>) -> Vec<u8> {
    let mut text = String::new();
    for ((name, chain), rows) in request.queries.iter().zip(rows) {
        let (letters, rows) = (spell(&request.chains[*chain]), rows.map(|it| &it.text[..]));
        text.extend([
            ">",
            name,
            "\n",
            &letters,
            "\n",
            rows.unwrap_or_default(),
            "\0",
        ]);
    }
    text.into_bytes()
}

/// Each query's rows, in which those at one place belong together.
fn paired(name: &str, request: &Request, found: &[Found], pairing: Pairing) -> Vec<Rows> {
    let mut blocks = Vec::from_iter(request.queries.iter().map(|_| Rows::default()));
    let is_protenix = request.queries.iter().all(|it| it.0.starts_with(PROTENIX));
    for database in 0..found[0].relatives.len() {
        let chains = request.queries.iter();
        let chains = Vec::from_iter(chains.map(|(_, chain)| &found[*chain].relatives[database]));
        for pair in pair(name, &chains, pairing) {
            for ((block, Relatives { msa, .. }), place) in blocks.iter_mut().zip(&chains).zip(pair)
            {
                let (mut title, letters) = match place.map(|place| &msa.rows[place]) {
                    Some(row) => (a3m_title(&row.title), a3m_letters(row)),
                    None => ("DUMMY".to_owned(), "-".repeat(msa.width())),
                };
                // Protenix merges rows with the same title, and pairs only those named like this.
                if is_protenix {
                    title = format!("UniRef100_PAIR{}\t{title}", block.count + 1);
                }
                block.push(&title, &letters);
            }
        }
    }
    blocks
}
