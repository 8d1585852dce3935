//! What a round has found.

use std::io::Write;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::checkpoint::Checkpoint;
use super::database::Database;
use super::msa::Msa;
use super::output;
use super::profile::Profile;
use crate::alphabet::{Residue, spell};
use crate::batch::Engine;
use crate::error::Result;
use crate::files::refuse_overwriting;
use crate::formats::export::{Export, FileFormat};
use crate::formats::html::SearchResults;
use crate::msa::filter::RowFilter;
use crate::search::{self, Hsp};
use crate::sequence::{Sequence, id_of};
use crate::settings::Reporting;

/// What one round found for one query.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Round {
    /// The query's place in its batch, counted from 0.
    pub query: usize,
    /// Counted from 1.
    pub number: u32,
    /// Best first.
    pub hits: Vec<Hit>,
    /// Whether it included nothing that the previous round had not.
    pub converged: bool,
    /// Whether the profile that it searched with has moved away from the query.
    pub drifted: bool,
    /// The profile built from its hits.
    pub profile: Profile,
    pub(super) source: Arc<Source>,
}

/// The engine's own record of a round, from which files are written.
#[derive(Debug)]
pub(super) struct Source {
    pub checkpoint: search::CheckpointData,
    pub round: search::Round,
    pub database: Database,
    pub reporting: Reporting,
    pub msa: Msa,
}

impl Source {
    pub(super) fn new(
        checkpoint: search::CheckpointData,
        round: search::Round,
        msa: Option<crate::msa::Msa>,
        engine: &Engine,
    ) -> Self {
        Self {
            checkpoint,
            round,
            database: Database(engine.database().clone()),
            reporting: engine.plan().reporting,
            msa: Msa(msa.expect("the public API's plans build a profile in every round")),
        }
    }

    pub(super) fn query(&self) -> &Sequence {
        &self.checkpoint.state.profile.query
    }

    /// Whether it comes so many rounds after `start`, in the same query's search.
    pub(super) fn follows(&self, start: &Self, rounds: usize) -> bool {
        let (own, other) = (&self.checkpoint, &start.checkpoint);
        own.state.history.len() == other.state.history.len() + rounds
            && (own.start, own.database, self.query())
                == (other.start, other.database, start.query())
    }
}

/// A database sequence, and its alignments with the profile.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hit {
    /// The first word of the title.
    pub id: String,
    /// The whole FASTA header.
    pub title: String,
    /// A family's name, such as `SH2`. For a sequence it is the id.
    pub name: String,
    /// A family's accession, such as `PF00017.29`.
    pub accession: Option<String>,
    /// The accession of the clan that a family is in.
    pub clan: Option<String>,
    /// The title without those names.
    pub description: String,
    /// The sequence's number of residues.
    pub length: usize,
    /// How many hits as good as its best alignment are expected by chance.
    pub evalue: f64,
    /// The best alignment's score in bits.
    pub bits: f64,
    /// The positions of the query in the best alignment, counted from 0.
    pub query: Range<usize>,
    /// The positions of this sequence in the best alignment, counted from 0.
    pub target: Range<usize>,
    /// Whether it entered the round's profile.
    pub included: bool,
    /// The round that first included it, if any has.
    pub first_round: Option<u32>,
    /// Its E-value in that round. Later ones are smaller, since the profile then holds the hit itself.
    pub first_evalue: Option<f64>,
    /// In a search from [`Checkpoint::for_update`], whether the earlier run lacked it. That is not
    /// known of a hit above E = 10.
    pub new: Option<bool>,
    /// NCBI's number for its taxon.
    pub taxid: Option<u64>,
    /// The scientific name of its taxon.
    pub taxon: Option<String>,
    /// All its letters.
    pub sequence: String,
    /// Best first; never empty.
    pub alignments: Vec<Alignment>,
}

/// One local alignment of a hit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Alignment {
    /// How many alignments this good are expected by chance.
    pub evalue: f64,
    /// The score in bits.
    pub bits: f64,
    /// The aligned positions of the query, counted from 0.
    pub query: Range<usize>,
    /// The aligned positions of the hit, counted from 0.
    pub target: Range<usize>,
    /// The query's aligned residues, with `-` for gaps.
    pub query_letters: String,
    /// The hit's aligned residues, with `-` for gaps.
    pub target_letters: String,
    /// Whether it is the best for its stretch of the query, and significant.
    pub assigned: bool,
    /// The stretches of the query that it covers. There are several if it leaves out 20 residues
    /// or more in a row, as a domain does that has another inside it.
    pub segments: Vec<Range<usize>>,
    /// The share of the hit's positions that those segments span, from 0 to 1.
    pub coverage: f64,
}

impl Round {
    pub(super) fn new(place: usize, source: Source) -> Self {
        let summary = &source.round.summary;
        let hit = |hit| Hit::of(hit, source.query(), &source.database);
        Self {
            query: place,
            number: summary.number,
            hits: source.round.hits.iter().map(hit).collect(),
            converged: summary.converged,
            drifted: summary.drift.is_some(),
            profile: Profile::of_checkpoint(&source.checkpoint),
            source: Arc::new(source),
        }
    }

    /// The alignment that [`Self::profile`] was built from, or the one that [`crate::Search::rows`]
    /// has asked for.
    pub fn msa(&self) -> &Msa {
        &self.source.msa
    }

    /// Where its query's search stood after it.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.source.checkpoint.clone())
    }

    /// Writes its profile, its alignment, its hits' sequences or its page, as `psifer search --write` does.
    pub fn write(&self, format: FileFormat, out: impl Write) -> Result<()> {
        self.write_filtered(format, RowFilter::default(), out)
    }

    /// As [`Self::write`], with only what `filter` keeps of its alignment or of its hits' sequences.
    pub fn write_filtered(
        &self,
        format: FileFormat,
        filter: RowFilter,
        mut out: impl Write,
    ) -> Result<()> {
        let source = &*self.source;
        FileFormat::check_filter(&[format], filter)?;
        if source.database.is_library() {
            format.check_for_library()?;
        }
        let results = SearchResults::new(&source.checkpoint, &source.round, &source.database.0);
        let export = Export::of_round(&results, Some(&source.msa.0), filter);
        output::write(&export, format, &mut out)
    }

    /// Replaces the file `path` atomically, in the format that its extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_filtered(path, RowFilter::default())
    }

    /// As [`Self::save`], with `filter` as for [`Self::write_filtered`].
    pub fn save_filtered(&self, path: impl AsRef<Path>, filter: RowFilter) -> Result<()> {
        refuse_overwriting(path.as_ref(), self.source.database.0.files())?;
        output::save(path.as_ref(), |format, out| {
            self.write_filtered(format, filter, out)
        })
    }
}

impl Hit {
    fn of(hit: &search::Hit, query: &Sequence, database: &Database) -> Self {
        let (title, target) = (
            database.0.title(hit.ordinal),
            database.0.residues(hit.ordinal),
        );
        let alignments: Vec<_> = hit
            .hsps
            .iter()
            .map(|hsp| Alignment::new(hsp, query, target))
            .collect();
        let (names, defline) = (
            database.0.names(hit.ordinal),
            database.0.defline(hit.ordinal),
        );
        Self {
            id: id_of(&title).to_owned(),
            name: names.name,
            accession: Some(names.accession).filter(|it| !it.is_empty()),
            clan: Some(names.clan).filter(|it| !it.is_empty()),
            description: names.description,
            title: title.into_owned(),
            length: target.len(),
            evalue: alignments[0].evalue,
            bits: alignments[0].bits,
            query: alignments[0].query.clone(),
            target: alignments[0].target.clone(),
            included: hit.included,
            first_round: hit.discovery.map(|first| first.round),
            first_evalue: hit.discovery.and_then(|first| Some(first.evalue?.0)),
            new: hit.is_new,
            taxid: defline.taxid.filter(|&taxid| taxid > 0),
            taxon: database
                .0
                .known_taxon_name(defline.taxid.unwrap_or(0), &defline),
            sequence: spell(target),
            alignments,
        }
    }
}

impl Alignment {
    fn new(hsp: &Hsp, query: &Sequence, target: &[Residue]) -> Self {
        let letter =
            |residues: &[Residue], at: Option<usize>| at.map_or('-', |at| residues[at].letter());
        let pairs = hsp.alignment.pairs();
        let (query_letters, target_letters) = pairs
            .map(|pair| {
                (
                    letter(&query.residues, pair.query),
                    letter(target, pair.target),
                )
            })
            .unzip();
        Self {
            evalue: hsp.evalue.0,
            bits: hsp.bits.0,
            query: query.flanks.place(&hsp.alignment.query),
            target: hsp.alignment.target.clone(),
            query_letters,
            target_letters,
            assigned: hsp.is_assigned(),
            segments: (hsp.alignment.query_segments().iter())
                .map(|segment| query.flanks.place(segment))
                .collect(),
            coverage: hsp.alignment.covered_in_target() as f64 / target.len() as f64,
        }
    }
}
