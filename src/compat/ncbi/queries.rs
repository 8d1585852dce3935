//! What the searches of one run start from.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::psi;
use crate::alphabet::Residue;
use crate::db::Defline;
use crate::db::seq_id::SeqId;
use crate::error::{Error, Result};
use crate::files::{Text, warn};
use crate::formats::alignment::{self, Master, Rules};
use crate::formats::load::Start;
use crate::msa::Cell;
use crate::profile::{Column, FrequencyProfile, Recipe};
use crate::sequence::{FastaReader, Role, Sequence, id_of};
use crate::settings::SearchSettings;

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
    Psi { path: PathBuf, query: PathBuf },
}

/// What is made of the queries' FASTA.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    /// Whether the first word of a header is read as NCBI's ids.
    pub parses_ids: bool,
    pub masks_lower_case: bool,
}

/// One query. Its search sees `location` alone, and its results speak of the whole sequence.
pub(super) struct Query {
    /// The id that its checkpoints keep beside the title.
    pub label: String,
    /// Its names, if its id was parsed. The sequence's title then lacks the id.
    pub parsed: Option<Defline>,
    pub sequence: Sequence,
    pub location: Range<usize>,
    /// Counted within `location`.
    pub masked_positions: Vec<usize>,
    /// The profile that a file gave it.
    pub given: Option<FrequencyProfile>,
}

type Stream = Box<dyn Iterator<Item = Result<Query>>>;

impl Queries {
    /// The files that no output may replace. A checkpoint is not among them: scripts update
    /// theirs in place.
    pub(super) fn files(&self) -> Vec<PathBuf> {
        match self {
            Self::Fasta { path, .. } | Self::Alignment { path, .. } => vec![path.clone()],
            Self::Pssm { query, .. } => query.iter().cloned().collect(),
            Self::Psi { path, query } => vec![path.clone(), query.clone()],
        }
    }

    pub(super) fn checkpoint(&self) -> Option<&Path> {
        match self {
            Self::Pssm { path, .. } => Some(path),
            _ => None,
        }
    }

    /// The queries in order. After a bad FASTA record they go on with the next.
    pub(super) fn open(&self, settings: &SearchSettings, reading: Reading) -> Result<Stream> {
        let matrix = &settings.scoring.matrix;
        let (mut profile, label) = match self {
            Self::Fasta { path, location } => return read_fasta(path, location.clone(), reading),
            Self::Pssm { path, query } => {
                let (mut profile, mut label) = read_pssm(path, settings)?;
                if let Some(query) = query {
                    let query = read_sole_query(query)?;
                    if !is_same_sequence(&query.residues, &profile.query.residues) {
                        return Err(
                            Error::input("this is the checkpoint of another query").in_file(path)
                        );
                    }
                    (profile.query.title, label) = (query.title, None);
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
                (
                    FrequencyProfile::build(&msa, matrix, &Recipe::psiblast()),
                    label,
                )
            }
            Self::Psi { path, query } => {
                let given = psi::read(Text::open(path)?, read_sole_query(query)?)?;
                let mut profile = FrequencyProfile::build(&given.msa, matrix, &settings.recipe);
                for position in given.lower_case {
                    profile.columns[position] = Column::default();
                }
                (profile, None)
            }
        };
        let title = &mut profile.query.title;
        let parsed = match &label {
            Some(label) => {
                let is_believed = reading.parses_ids && label != id_of(title);
                let local = || is_believed.then(|| vec![SeqId::Local(label.clone())]);
                let ids = SeqId::beside(label, title).or_else(local);
                ids.and_then(|ids| Defline::of_ids(&ids, title))
            }
            None => reading.take_ids(title),
        };
        Ok(Box::new(std::iter::once(Ok(Query {
            label: label_of(parsed.as_ref(), label.unwrap_or("Query_1".into())),
            parsed,
            sequence: profile.query.clone(),
            location: 0..profile.columns.len(),
            masked_positions: Vec::new(),
            given: Some(profile),
        }))))
    }
}

impl Reading {
    /// Takes the ids off a header, if they are to be parsed.
    fn take_ids(self, title: &mut String) -> Option<Defline> {
        let parsed = (self.parses_ids && !title.is_empty()).then(|| Defline::parsed(title))?;
        title.clone_from(&parsed.title);
        Some(parsed)
    }
}

impl Query {
    /// What messages call it.
    pub(super) fn id(&self) -> &str {
        match self.parsed {
            Some(_) => &self.label,
            None => self.sequence.id(),
        }
    }

    /// The profile that round 1 searches with.
    pub(super) fn profile(&self) -> FrequencyProfile {
        self.given.clone().unwrap_or_else(|| {
            let residues = self.sequence.residues[self.location.clone()].to_vec();
            FrequencyProfile::of_query(Sequence::new(self.sequence.title.clone(), residues))
        })
    }
}

fn read_fasta(path: &Path, location: Option<Range<usize>>, reading: Reading) -> Result<Stream> {
    let text = Text::open(path)?;
    if text.peek().is_empty() {
        warn(text.file_error("there are no queries"));
        return Ok(Box::new(std::iter::empty()));
    }
    let name = text.name().to_owned();
    let Range { start, end } = location.unwrap_or(0..usize::MAX);
    let mut reader = FastaReader::new(text, Role::Queries);
    let records = std::iter::from_fn(move || reader.next_with_lower_case());
    Ok(Box::new(records.zip(1..).map(move |(record, number)| {
        let (mut sequence, lower_case) = record?;
        let location = start..end.min(sequence.residues.len());
        let is_masked = |at: &usize| reading.masks_lower_case && location.contains(at);
        let masked = lower_case.into_iter().filter(is_masked);
        let masked_positions: Vec<_> = masked.map(|position| position - start).collect();
        if masked_positions.len() == location.len() {
            let fault = match location.is_empty() {
                true => "-query_loc starts past the end of",
                false => "-lcase_masking hides all of",
            };
            return Err(Error::input(format!("{fault} {}", sequence.id())).in_file(&name));
        }
        let parsed = reading.take_ids(&mut sequence.title);
        Ok(Query {
            label: label_of(parsed.as_ref(), format!("Query_{number}")),
            parsed,
            sequence,
            location,
            masked_positions,
            given: None,
        })
    })))
}

fn label_of(parsed: Option<&Defline>, otherwise: String) -> String {
    parsed.map_or(otherwise, |parsed| parsed.seq_id.clone())
}

fn read_sole_query(path: &Path) -> Result<Sequence> {
    FastaReader::sole_query(Text::open(path)?)?
        .ok_or_else(|| Error::input("-R and -B take exactly one query").in_file(path))
}

fn read_pssm(path: &Path, settings: &SearchSettings) -> Result<(FrequencyProfile, Option<String>)> {
    match Start::read(Text::open(path)?, Master::First, &settings.scoring.matrix)? {
        Start::Checkpoint(checkpoint) => Ok((checkpoint.state.profile.for_export(), None)),
        Start::Profile { profile, label } => Ok((profile, label)),
        Start::Alignment(_) | Start::Sequence(_) => {
            Err(Error::input("this holds sequences, not a PSSM").in_file(path))
        }
    }
}

/// Takes the id off the title of an alignment's master, which psiblast always parses.
fn take_label(title: &mut String) -> Option<String> {
    let parsed = Defline::parsed(title);
    *title = parsed.title;
    Some(parsed.seq_id).filter(|label| !label.is_empty())
}

/// Whether two sequences agree wherever neither is masked.
fn is_same_sequence(a: &[Residue], b: &[Residue]) -> bool {
    a.len() == b.len()
        && a.iter()
            .zip(b)
            .all(|(a, b)| a == b || [a, b].contains(&&Residue::X))
}
