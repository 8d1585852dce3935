//! How significant the likeness of the query and each candidate is.
//!
//! Significance is a surprisal: minus the log of the chance that an unrelated target does as well.
//! It starts from the Forward sum of the two profiles, is limited by what their own sequences
//! support, and for weak targets is revised by a profile that borrows from the sure targets, and
//! by the scores of their own relatives.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use rayon::prelude::*;

use super::aligner::{Aligner, Anchor, Traced};
use super::evalues::Trials;
use super::filter::Filter;
use super::model::{ENDS, Model, as_positions};
use super::store::Library;
use super::tuning::{
    COPY_SEGMENTS, FITTED, MAX_FOLLOWED, MAX_RELATIVES, MAX_RESCORED, MAX_SHARED, SHORT_OF_SURE,
    SOFT_MARGIN, WEAK_SEGMENTS,
};
use super::{borrowing, columns, links};
use crate::align::{Point, ProfileTarget};
use crate::alphabet::{AMINO_ACIDS, Residue};
use crate::db::{Rounded, ScoredColumn};
use crate::error::Result;
use crate::method::forward::fair_sample;
use crate::method::{Candidate, Scratch};
use crate::profile::FrequencyProfile;
use crate::search::{Cancellation, RoundInput};
use crate::units::{EValue, Nats, Ordinal};

/// One query in one library. Its methods fail only if the query is cancelled.
pub(super) struct LibraryQuery<'a> {
    library: &'a Library,
    cancellation: &'a Cancellation,
    residues: Vec<Residue>,
    columns: Vec<ScoredColumn>,
    /// The columns' frequencies, as the band takes them.
    frequencies: Vec<[f32; AMINO_ACIDS]>,
    model: Model,
    filter: Filter,
    trials: Trials,
    /// In the library's order.
    scores: Vec<TargetScore>,
}

/// What all the alignments with one target come to.
#[derive(Clone, Copy)]
struct TargetScore {
    ordinal: Ordinal,
    surprisal: Nats,
    /// The most surprisal that the two sequences support.
    limit: Nats,
    /// A pair of the best alignment, unless the sum has saturated.
    peak: Option<Point>,
}

impl TargetScore {
    /// The better first.
    fn by_surprisal(&self, other: &Self) -> Ordering {
        other.surprisal.0.total_cmp(&self.surprisal.0)
    }

    /// A target's score among some that are in the library's order.
    fn find(scores: &[Self], ordinal: Ordinal) -> Option<Self> {
        let place = scores.binary_search_by_key(&ordinal, |score| score.ordinal);
        place.ok().map(|place| scores[place])
    }
}

impl<'a> LibraryQuery<'a> {
    /// `profile` is a variant of the query of `input`.
    pub(super) fn new(
        library: &'a Library,
        profile: &FrequencyProfile,
        input: RoundInput<'a>,
    ) -> Self {
        let columns = columns::scored(&columns::sources(profile, &input.settings.scoring.matrix));
        let model = Model::new(library.backend, &columns);
        let frequencies = |column: &ScoredColumn| column.frequencies.map(Rounded::positive);
        Self {
            library,
            cancellation: input.cancellation,
            residues: profile.query.residues.clone(),
            frequencies: columns.iter().map(frequencies).collect(),
            columns,
            filter: Filter::new(&model, library, input.settings),
            model,
            trials: Trials::new(library, input),
            scores: Vec::new(),
        }
    }

    /// The targets that pass the filter.
    pub(super) fn filter(&self) -> Vec<Candidate> {
        self.filter.candidates(self.library)
    }

    /// Scores these targets, and adds the relatives of the best ones. The filter is coarse, and a
    /// target's relatives are better guesses than its next best.
    pub(super) fn score(&mut self, ordinals: &mut BTreeSet<Ordinal>) -> Result<()> {
        let mut scores = self.compare(&self.model, &Vec::from_iter(ordinals.clone()), None)?;
        scores.sort_by(TargetScore::by_surprisal);
        let followed = scores.iter().take(MAX_FOLLOWED);
        let linked = followed.flat_map(|score| self.library.database.links(score.ordinal));
        let new = Vec::from_iter(linked.filter(|&ordinal| ordinals.insert(ordinal)));
        scores.extend(self.compare(&self.model, &new, None)?);
        self.limit_by_sequences(&mut scores)?;
        self.rescore_weak(&mut scores)?;
        scores.sort_unstable_by_key(|score| score.ordinal);
        self.revise_by_links(&mut scores);
        self.scores = scores;
        Ok(())
    }

    /// The targets that have scored best.
    pub(super) fn leading(&self) -> BTreeSet<Ordinal> {
        let mut scores = self.scores.clone();
        scores.sort_by(TargetScore::by_surprisal);
        let sure = scores.partition_point(|score| score.surprisal >= self.sure());
        scores
            .into_iter()
            .take(sure + MAX_SHARED)
            .map(|score| score.ordinal)
            .collect()
    }

    /// A scored target's alignments up to `cutoff`. A sure one also has those that may be copies.
    pub(super) fn alignments(&self, ordinal: Ordinal, cutoff: EValue) -> Vec<Traced> {
        let least = self.trials.surprisal(cutoff);
        match TargetScore::find(&self.scores, ordinal) {
            Some(sure) if sure.surprisal >= self.sure() => {
                self.align(sure, Nats(least.0.min(self.trials.of_copy().0)))
            }
            Some(weak) if weak.surprisal >= least => self.align(weak, least),
            _ => Vec::new(),
        }
    }

    /// A surprisal of the bare sequence, held back if the target has drifted from its own sequence or
    /// the query from its. A sure domain stays sure.
    pub(super) fn within_limit(&self, ordinal: Ordinal, surprisal: Nats) -> Nats {
        let limit = TargetScore::find(&self.scores, ordinal).map_or(f64::INFINITY, |it| it.limit.0);
        softly_limited(surprisal, Nats(limit.max(self.sure().0 + SHORT_OF_SURE.0)))
    }

    fn sure(&self) -> Nats {
        self.trials.sure()
    }

    /// Compares `model` with the targets' profiles, or with `substitutes` for their columns.
    fn compare(
        &self,
        model: &Model,
        ordinals: &[Ordinal],
        substitutes: Option<&[Vec<ScoredColumn>]>,
    ) -> Result<Vec<TargetScore>> {
        let profiles = Vec::from_iter(ordinals.iter().map(|&target| self.library.profile(target)));
        let targets: Vec<_> = match substitutes {
            Some(substitutes) => substitutes.iter().map(Vec::as_slice).collect(),
            None => profiles.iter().map(|profile| profile.columns).collect(),
        };
        let comparisons = model.compare(&targets, self.cancellation)?;
        let all = ordinals.iter().zip(profiles).zip(comparisons);
        let scores = all.map(|((&ordinal, profile), found)| TargetScore {
            ordinal,
            surprisal: model.surprisal(found.sum, profile.calibration),
            limit: Nats(f64::INFINITY),
            peak: found.peak,
        });
        Ok(scores.collect())
    }

    /// Two profiles are also alike if one has drifted into the other's family. A profile's own
    /// sequence cannot drift, so a hit is only as sure as each profile's score against the other's
    /// sequence allows.
    fn limit_by_sequences(&self, scores: &mut [TargetScore]) -> Result<()> {
        let (fitted, library) = (&FITTED.search, self.library);
        let least = fitted.unsupported - SOFT_MARGIN;
        let strong = Vec::from_iter(scores.iter_mut().filter(|score| score.surprisal.0 > least));
        let ordinals = Vec::from_iter(strong.iter().map(|score| score.ordinal));

        let own = columns::of_sequence(&self.residues, &self.columns);
        let theirs = Vec::from_iter(ordinals.iter().map(|&target| {
            let residues = library.database.residues(target);
            columns::of_sequence(residues, library.profile(target).columns)
        }));
        let by_own = self.compare(&self.model.with_columns(&own), &ordinals, None)?;
        let by_theirs = self.compare(&self.model, &ordinals, Some(&theirs))?;
        for ((score, by_own), by_theirs) in strong.into_iter().zip(by_own).zip(by_theirs) {
            // A saturated sum sets no limit.
            for support in [by_own, by_theirs].iter().filter(|sum| sum.peak.is_some()) {
                let allowed = fitted.unsupported + fitted.support * support.surprisal.0.max(0.0);
                score.limit.0 = score.limit.0.min(allowed);
            }
            score.surprisal = softly_limited(score.surprisal, score.limit);
        }
        Ok(())
    }

    /// Scores the best of the weak targets again, by a profile that borrows from the sure targets.
    fn rescore_weak(&self, scores: &mut [TargetScore]) -> Result<()> {
        scores.sort_by(TargetScore::by_surprisal);
        let (sure, weak) =
            scores.split_at_mut(scores.partition_point(|score| score.surprisal > self.sure()));
        if sure.is_empty() || weak.is_empty() {
            return Ok(());
        }
        let ordinals = Vec::from_iter(weak.iter().take(MAX_RESCORED).map(|score| score.ordinal));
        let rescored = self.compare(&self.second_model(sure)?, &ordinals, None)?;
        for (score, again) in weak.iter_mut().zip(rescored) {
            let gain = FITTED.search.rescoring_weight * (again.surprisal.0 - score.surprisal.0);
            self.revise(score, Nats(gain));
        }
        Ok(())
    }

    /// Moves each weak target towards its own relatives. `scores` are in the library's order.
    fn revise_by_links(&self, scores: &mut [TargetScore]) {
        let before = scores.to_vec();
        let surprisal = |ordinal| Some(TargetScore::find(&before, ordinal)?.surprisal);
        for score in scores
            .iter_mut()
            .filter(|score| score.surprisal <= self.sure())
        {
            let relatives = self
                .library
                .database
                .links(score.ordinal)
                .into_iter()
                .map(surprisal);
            self.revise(
                score,
                links::support(score.surprisal, relatives, self.sure()),
            );
        }
    }

    /// No target becomes sure through others, or one false relative would bring in its whole family.
    fn revise(&self, score: &mut TargetScore, gain: Nats) {
        let limit = Nats(score.limit.0.min(self.sure().0 - SHORT_OF_SURE.0));
        let revised = softly_limited(Nats(score.surprisal.0 + gain.0), limit);
        // The limit holds back a gain, and takes nothing that the target has earned alone.
        score.surprisal.0 = revised.0.max(score.surprisal.0 + gain.0.min(0.0));
    }

    /// The query, blended with a sample of these relatives, which come best first.
    fn second_model(&self, relatives: &[TargetScore]) -> Result<Model> {
        let align = |&relative: &TargetScore| {
            self.cancellation.check()?;
            Ok(self.align(relative, self.sure()))
        };
        let found: Vec<Vec<Traced>> = relatives.par_iter().map(align).collect::<Result<_>>()?;
        let span = |traced: &Traced| traced.alignment.query.clone();
        let spans = Vec::from_iter(found.iter().map(|all| all.iter().map(span).collect()));
        let is_sampled = fair_sample(&spans, self.columns.len(), MAX_RELATIVES);
        let sample = (0..relatives.len()).filter(|&rank| is_sampled[rank]);
        let alignments = sample.flat_map(|rank| {
            let columns = self.library.profile(relatives[rank].ordinal).columns;
            (found[rank].iter()).map(move |traced| (columns, &traced.alignment))
        });
        let blended = borrowing::blended(&self.columns, alignments);
        Ok(Model::new(self.library.backend, &blended))
    }

    /// A target's alignments whose surprisal reaches `least`, with that surprisal as their score.
    /// The best alignment is credited with the target's whole sum, and each other with its band's.
    fn align(&self, target: TargetScore, least: Nats) -> Vec<Traced> {
        let profile = self.library.profile(target.ordinal);
        let aligner = Aligner::new(self.library.backend, &as_positions(profile.columns));
        let query = ProfileTarget {
            frequencies: &self.frequencies,
            end_bonus: &ENDS.bonus,
        };
        let is_wanted =
            |sum, rank| rank == 0 || self.model.surprisal(sum, profile.calibration) >= least;
        let rate = if least < self.sure() && target.surprisal >= self.sure() {
            COPY_SEGMENTS
        } else {
            WEAK_SEGMENTS
        };
        let mut found = Scratch::with(|scratch| {
            let mut anchors = (self.filter).anchors(profile.types, rate, &mut scratch.diagonals);
            // The types are coarse, so a weak hit's best alignment may hold none of their best segments.
            anchors.extend(target.peak.map(Anchor::of_comparison));
            aligner.align(query, &anchors, is_wanted, &mut scratch.bands)
        });
        for (rank, Traced { score, .. }) in found.iter_mut().enumerate() {
            let own = self.model.surprisal(*score, profile.calibration);
            let own = softly_limited(own, target.limit);
            // A saturated sum is only a lower bound, which a band may exceed.
            *score = match (rank, target.peak) {
                (0, Some(_)) => target.surprisal,
                (0, None) => Nats(own.0.max(target.surprisal.0)),
                (_, Some(_)) => Nats(own.0.min(target.surprisal.0)),
                (_, None) => own,
            };
        }
        found.retain(|traced| traced.score >= least);
        found
    }
}

/// A value that nears `limit` without reaching it, and so keeps its order among others.
fn softly_limited(value: Nats, limit: Nats) -> Nats {
    match value.0 - (limit.0 - SOFT_MARGIN) {
        excess if excess > 0.0 => Nats(limit.0 - SOFT_MARGIN / (1.0 + excess / SOFT_MARGIN)),
        _ => value,
    }
}
