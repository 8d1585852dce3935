//! What the searches of one run start from.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::alphabet::Residue;
use crate::error::{Error, Result};
use crate::files::{Text, warn};
use crate::formats::alignment::{self, Master, Rules};
use crate::formats::load::Start;
use crate::formats::psi;
use crate::msa::Cell;
use crate::profile::{Column, Profile, Recipe};
use crate::search::Settings;
use crate::sequence::{FastaReader, Role, Sequence, id_of};

/// The files that hold the queries.
pub(super) enum Queries {
    Fasta {
        path: PathBuf,
        location: Option<Range<usize>>,
    },
    /// A saved profile. blastpgp is given its query too.
    Pssm {
        path: PathBuf,
        query: Option<PathBuf>,
    },
    /// psiblast's `-in_msa`, with the master's row counted from 1.
    Alignment {
        path: PathBuf,
        master: usize,
        ignore_master: bool,
    },
    /// blastpgp's `-B`.
    Blocks { path: PathBuf, query: PathBuf },
}

/// One query. Its search sees `location` alone, and its results speak of the whole sequence.
pub(super) struct Query {
    pub label: String,
    pub sequence: Sequence,
    pub location: Range<usize>,
    /// The profile that a file gave it.
    pub given: Option<Profile>,
}

type Stream = Box<dyn Iterator<Item = Result<Query>>>;

impl Queries {
    /// The files that no output may replace. A checkpoint is not among them: scripts update
    /// theirs in place.
    pub(super) fn files(&self) -> Vec<PathBuf> {
        match self {
            Self::Fasta { path, .. } | Self::Alignment { path, .. } => vec![path.clone()],
            Self::Pssm { query, .. } => query.iter().cloned().collect(),
            Self::Blocks { path, query } => vec![path.clone(), query.clone()],
        }
    }

    pub(super) fn checkpoint(&self) -> Option<&Path> {
        match self {
            Self::Pssm { path, .. } => Some(path),
            _ => None,
        }
    }

    /// The queries in order. After a bad FASTA record they go on with the next.
    pub(super) fn open(&self, settings: &Settings) -> Result<Stream> {
        let matrix = &settings.scoring.matrix;
        let (profile, label) = match self {
            Self::Fasta { path, location } => return read_fasta(path, location.clone()),
            Self::Pssm { path, query } => {
                let (mut profile, label) = read_pssm(path, settings)?;
                if let Some(query) = query {
                    let query = read_sole_query(query)?;
                    if !is_same_sequence(&query.residues, &profile.query.residues) {
                        return Err(
                            Error::input("this is the checkpoint of another query").in_file(path)
                        );
                    }
                    profile.query.title = query.title;
                }
                (profile, label)
            }
            Self::Alignment {
                path,
                master,
                ignore_master,
            } => {
                let mut msa =
                    alignment::read(Text::open(path)?, Master::Number(*master), Rules::Psiblast)?;
                if *ignore_master {
                    msa.rows[0].cells.fill(Cell::UNCOVERED);
                }
                let label = take_label(&mut msa.query.title);
                // psiblast disregards -pseudocount for this first PSSM.
                (Profile::build(&msa, matrix, &Recipe::psiblast()), label)
            }
            Self::Blocks { path, query } => {
                let blocks = psi::read(Text::open(path)?, read_sole_query(query)?)?;
                let mut profile = Profile::build(&blocks.msa, matrix, &settings.recipe);
                for position in blocks.plain {
                    profile.columns[position] = Column::default();
                }
                (profile, None)
            }
        };
        Ok(Box::new(std::iter::once(Ok(Query {
            label: label.unwrap_or("Query_1".into()),
            sequence: profile.query.clone(),
            location: 0..profile.columns.len(),
            given: Some(profile),
        }))))
    }
}

impl Query {
    /// The profile that round 1 searches with.
    pub(super) fn profile(&self) -> Profile {
        self.given.clone().unwrap_or_else(|| {
            let residues = self.sequence.residues[self.location.clone()].to_vec();
            Profile::of_query(Sequence {
                title: self.sequence.title.clone(),
                residues,
            })
        })
    }
}

fn read_fasta(path: &Path, location: Option<Range<usize>>) -> Result<Stream> {
    let text = Text::open(path)?;
    if text.peek()?.is_empty() {
        warn(text.file_error("there are no queries"));
        return Ok(Box::new(std::iter::empty()));
    }
    let name = text.name().to_owned();
    let Range { start, end } = location.unwrap_or(0..usize::MAX);
    let records = FastaReader::new(text, Role::Queries).zip(1..);
    Ok(Box::new(records.map(move |(sequence, number)| {
        let sequence = sequence?;
        let location = start..end.min(sequence.residues.len());
        if location.is_empty() {
            let cause = format!("-query_loc starts past the end of {}", sequence.id());
            return Err(Error::input(cause).in_file(&name));
        }
        Ok(Query {
            label: format!("Query_{number}"),
            sequence,
            location,
            given: None,
        })
    })))
}

fn read_sole_query(path: &Path) -> Result<Sequence> {
    FastaReader::sole_query(Text::open(path)?)?
        .ok_or_else(|| Error::input("-R and -B take exactly one query").in_file(path))
}

fn read_pssm(path: &Path, settings: &Settings) -> Result<(Profile, Option<String>)> {
    match Start::read(Text::open(path)?, Master::First, &settings.scoring.matrix)? {
        Start::Checkpoint(checkpoint) => Ok((checkpoint.state.profile, None)),
        Start::Profile { profile, label } => Ok((profile, label)),
        Start::Alignment(_) | Start::Sequence(_) => {
            Err(Error::input("this holds sequences, not a PSSM").in_file(path))
        }
    }
}

/// The id of an alignment's master. psiblast drops it from the title unless it is an accession.
fn take_label(title: &mut String) -> Option<String> {
    let label = id_of(title).to_owned();
    let is_code = |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || "_.".contains(c);
    let has_number = label.ends_with(|c: char| c.is_ascii_digit());
    if !(label.contains('|') || label.len() >= 6 && label.chars().all(is_code) && has_number) {
        *title = title.trim_start()[label.len()..].trim_start().to_owned();
    }
    Some(label).filter(|label| !label.is_empty())
}

/// Whether two sequences agree wherever neither is masked.
fn is_same_sequence(a: &[Residue], b: &[Residue]) -> bool {
    a.len() == b.len()
        && a.iter()
            .zip(b)
            .all(|(a, b)| a == b || [a, b].contains(&&Residue::X))
}
