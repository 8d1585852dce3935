//! What a round finds.

use std::ops::Range;

use super::state::{Discovery, RoundSummary, Stop};
use crate::align::Alignment;
use crate::matrix::Karlin;
use crate::profile::{Column, FrequencyProfile};
use crate::sequence::Sequence;
use crate::stats::Correction;
use crate::units::{Bits, EValue, Nats, Ordinal};

/// One local alignment with a target, and its significance.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hsp {
    pub alignment: Alignment,
    /// At the scale of the matrix.
    pub score: i32,
    pub bits: Bits,
    pub evalue: EValue,
    pub correction: Correction,
    /// Whether it is the best for its stretch of the query.
    pub is_assigned: bool,
}

/// How good an alignment is, as an [`Hsp`] states it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Score {
    pub raw: i32,
    pub bits: Bits,
    pub evalue: EValue,
    pub correction: Correction,
}

impl Score {
    /// The score of an alignment that may also be false for a reason with this E-value.
    pub(super) fn doubted(self, doubt: EValue, statistics: RoundStatistics) -> Self {
        let evalue = EValue(self.evalue.0 + doubt.0);
        let loss = Nats((evalue.0 / self.evalue.0.max(f64::MIN_POSITIVE)).ln());
        Self {
            raw: self.raw - (loss.0 / statistics.gapped.lambda).round() as i32,
            bits: Bits(self.bits.0 - Bits::from(loss).0),
            evalue,
            ..self
        }
    }
}

impl Hsp {
    pub(super) fn new(alignment: Alignment, score: Score) -> Self {
        let Score {
            raw,
            bits,
            evalue,
            correction,
        } = score;
        Self {
            alignment,
            score: raw,
            bits,
            evalue,
            correction,
            is_assigned: false,
        }
    }
}

/// A target and its alignments. Where either sequence has repeats, they may share residues.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hit {
    pub ordinal: Ordinal,
    /// Best first; never empty.
    pub hsps: Vec<Hsp>,
    /// Whether the next profile is built from it.
    pub included: bool,
    /// Whether the profile that found it was built from it.
    pub was_included: bool,
    /// When it was first included, if it ever was.
    pub discovery: Option<Discovery>,
}

/// An included hit, which the report may have no room for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Placed {
    pub ordinal: Ordinal,
    /// About where its included alignments lie on the query.
    pub columns: Vec<Range<usize>>,
}

/// The Karlin-Altschul figures that BLAST's reports print for a round.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RoundStatistics {
    pub ungapped: Karlin,
    pub gapped: Karlin,
}

/// The report of one round for one query.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Round {
    pub summary: RoundSummary,
    /// Why no round follows, if none does.
    pub stop: Option<Stop>,
    /// Best first, cut to the reporting limits. Empty if the plan wants no report of this round.
    pub hits: Vec<Hit>,
    /// Best first.
    pub placed: Vec<Placed>,
    pub statistics: RoundStatistics,
    /// The profile built from its hits, if the plan wanted one.
    pub profile: Option<FrequencyProfile>,
}

impl Round {
    /// Moves a round that searched with part of `query`, from position `start`, onto all of it.
    pub(crate) fn place_within(&mut self, query: &Sequence, start: usize) {
        for hsp in self.hits.iter_mut().flat_map(|hit| &mut hit.hsps) {
            let span = &mut hsp.alignment.query;
            *span = span.start + start..span.end + start;
        }
        if let Some(profile) = &mut self.profile {
            let mut columns = vec![Column::default(); start];
            columns.append(&mut profile.columns);
            columns.resize(query.residues.len(), Column::default());
            (profile.query, profile.columns) = (query.clone(), columns);
        }
    }
}

/// Cuts ranked hits to a report's `most` places, on which some have first claim. The order stays.
pub(super) fn cut_to<T>(most: usize, hits: &mut Vec<T>, has_claim: impl Fn(&T) -> bool) {
    let claims = hits.iter().filter(|hit| has_claim(hit)).count().min(most);
    let mut places = [most - claims, claims];
    hits.retain(|hit| {
        let left = &mut places[usize::from(has_claim(hit))];
        left.checked_sub(1).map(|fewer| *left = fewer).is_some()
    });
}

/// How many positions of the query some alignment spans.
pub(crate) fn covered_positions(hsps: &[Hsp]) -> usize {
    let mut spans: Vec<_> = hsps.iter().map(|hsp| hsp.alignment.query.clone()).collect();
    spans.sort_by_key(|span| span.start);
    let (covered, _) = spans.into_iter().fold((0, 0), |(covered, reached), span| {
        let end = span.end.max(reached);
        (covered + end - span.start.max(reached), end)
    });
    covered
}
