//! What a round finds.

use std::cmp::Ordering;
use std::ops::Range;

use super::cuts::Cuts;
use super::stack::Aligned;
use super::state::{Discovery, RoundSummary, State, Stop};
use crate::align::Alignment;
use crate::db::Database;
use crate::method::{Domain, RoundStatistics};
use crate::msa::Msa;
use crate::profile::FrequencyProfile;
use crate::settings::{AlignmentRows, Reporting, SearchSettings};
use crate::stats::Correction;
use crate::units::{Bits, EValue, Ordinal};

/// One local alignment with a target, and its significance.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hsp {
    pub alignment: Alignment,
    /// At the scale of the matrix.
    pub score: i32,
    pub bits: Bits,
    pub evalue: EValue,
    pub correction: Correction,
    /// Whether this alignment is the best for its stretch of the query, however weak it is.
    pub is_best: bool,
}

impl Hsp {
    /// Whether it is the best for its stretch of the query, and significant.
    pub(crate) fn is_assigned(&self) -> bool {
        self.is_best && self.evalue <= Reporting::ASSIGNED
    }

    /// The more significant first, and of two equals the higher.
    pub(crate) fn by_significance(&self, other: &Self) -> Ordering {
        (self.evalue.0.total_cmp(&other.evalue.0)).then(other.bits.0.total_cmp(&self.bits.0))
    }

    /// The aligned domains that reach this E-value.
    pub(crate) fn up_to(evalue: EValue, domains: &[Domain]) -> Vec<Self> {
        let hsp = |domain: &Domain| {
            Some(Self {
                alignment: domain.alignment()?.clone(),
                score: domain.score.raw,
                bits: domain.score.bits,
                evalue: domain.score.evalue,
                correction: domain.score.correction,
                is_best: false,
            })
        };
        let shown = (domains.iter()).filter(|domain| domain.score.evalue <= evalue);
        shown.filter_map(hsp).collect()
    }
}

/// A target and its alignments. Where either sequence has repeats, alignments may share residues.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hit {
    pub ordinal: Ordinal,
    /// Best first; never empty.
    pub hsps: Vec<Hsp>,
    /// Whether the hit enters the next profile.
    pub included: bool,
    /// Whether the hit was already in the profile that found it.
    pub was_included: bool,
    /// When the hit was first included, if it ever was.
    pub discovery: Option<Discovery>,
    /// In an update, whether the earlier run lacked it.
    pub is_new: Option<bool>,
}

impl Hit {
    /// A hit that no earlier round has included.
    pub(crate) fn new(ordinal: Ordinal, hsps: Vec<Hsp>, included: bool) -> Self {
        Self {
            ordinal,
            hsps,
            included,
            was_included: false,
            discovery: None,
            is_new: None,
        }
    }

    pub(crate) fn aligned(&self) -> Aligned {
        Aligned {
            ordinal: self.ordinal,
            alignments: Vec::from_iter(self.hsps.iter().map(|hsp| hsp.alignment.clone())),
        }
    }
}

/// An included hit, which the report may have no room for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Placed {
    pub ordinal: Ordinal,
    /// About where its included alignments lie on the query.
    pub columns: Vec<Range<usize>>,
}

/// The report of one round for one query.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Round {
    pub summary: RoundSummary,
    /// Why no round follows, if none does.
    pub stop: Option<Stop>,
    /// Best first, cut to the reporting limits. Empty if the plan wants no report of this round.
    pub hits: Vec<Hit>,
    /// The included hits, best first.
    pub placed: Vec<Placed>,
    /// What its alignment has rows for, unless that is the sample that built its profile.
    pub rows: Option<AlignmentRows>,
    /// The alignment of [`AlignmentRows::All`], if the plan asks for it.
    pub family: Option<Msa>,
    pub statistics: RoundStatistics,
    pub cuts: Cuts,
    /// The profile built from its hits, if the plan wanted one.
    pub profile: Option<FrequencyProfile>,
}

impl Round {
    /// Marks the hits that the run which `state` updates has lacked. That run has no record of hits
    /// that are too weak to be counted.
    pub(crate) fn mark_new(&mut self, state: &State, database: &Database) {
        let Some(earlier) = &state.earlier else {
            return;
        };
        for hit in &mut self.hits {
            let is_known = earlier.hits.contains(&database.id(hit.ordinal));
            let is_counted = hit.included || hit.hsps[0].evalue <= SearchSettings::COUNTED;
            hit.is_new = (is_known || is_counted).then_some(!is_known);
        }
    }
}

/// Cuts ranked hits to `most`, sparing first the hits that have a claim. The order stays.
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
