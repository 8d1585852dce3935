//! How surprising the likeness of the query and each candidate is, in three steps.

use rayon::prelude::*;

use super::aligner::{Aligner, Bars};
use super::fitted::FITTED;
use super::model::Model;
use super::store::Library;
use super::{borrowing, columns};
use crate::align::{Alignment, Point};
use crate::alphabet::Residue;
use crate::db::ScoredColumn;
use crate::search::coverage::fair_sample;
use crate::search::scorer::Scratch;
use crate::units::{Nats, Ordinal};

/// The most relatives that lend their columns.
const LENDERS: usize = 48;

/// The best of the other candidates that the second profile is compared with.
const RECONSIDERED: usize = 400;

/// What a second opinion leaves a target short of being sure: a factor of ten in its E-value.
const SHORT_OF_SURE: Nats = Nats(std::f64::consts::LN_10);

/// One query in one library.
pub(super) struct Judge {
    pub library: Library,
    pub residues: Vec<Residue>,
    pub columns: Vec<ScoredColumn>,
    /// Whether the query is a sequence and no more.
    pub is_bare: bool,
    pub model: Model,
    pub aligner: Aligner,
    /// The surprise from which a target is surely a relative.
    pub sure: Nats,
}

/// What all the alignments with one target come to.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub ordinal: Ordinal,
    /// Minus the log of the chance that an unrelated target does as well.
    pub surprise: Nats,
    /// What the two sequences allow of that.
    limit: Nats,
    /// A pair of the best alignment, unless that is too good for the sum to be known.
    peak: Option<Point>,
}

impl Judge {
    pub(super) fn verdicts(&self, ordinals: &[Ordinal]) -> Vec<Verdict> {
        let mut verdicts = self.compare(&self.model, ordinals, None);
        if !self.is_bare {
            self.ask_sequences(&mut verdicts);
        }
        self.reconsider(&mut verdicts);
        verdicts
    }

    /// Compares `model` with the targets' profiles, or with what stands in for them.
    fn compare(
        &self,
        model: &Model,
        ordinals: &[Ordinal],
        stand_ins: Option<&[Vec<ScoredColumn>]>,
    ) -> Vec<Verdict> {
        let profiles = Vec::from_iter(ordinals.iter().map(|&it| self.library.profile(it)));
        let targets: Vec<_> = match stand_ins {
            Some(stand_ins) => stand_ins.iter().map(Vec::as_slice).collect(),
            None => profiles.iter().map(|it| it.columns).collect(),
        };
        let comparisons = model.compare(&targets, &self.library.cancellation);
        let verdicts = ordinals.iter().zip(profiles).zip(comparisons);
        Vec::from_iter(verdicts.map(|((&ordinal, profile), found)| Verdict {
            ordinal,
            surprise: model.surprise(found.sum, profile.calibration),
            limit: Nats(f64::INFINITY),
            peak: found.peak,
        }))
    }

    /// Two profiles are also alike if one has drifted into the other's family. Its own sequence has
    /// not, so a hit is only as sure as each profile's view of the other's sequence allows.
    fn ask_sequences(&self, verdicts: &mut [Verdict]) {
        let fitted = &FITTED.search;
        let strong = Vec::from_iter(
            verdicts
                .iter_mut()
                .filter(|it| it.surprise.0 > fitted.unsupported - 1.0),
        );
        let ordinals = Vec::from_iter(strong.iter().map(|it| it.ordinal));
        let sequence = self
            .model
            .with_columns(&columns::of_sequence(&self.residues, &self.columns));
        let theirs = |&it: &Ordinal| {
            columns::of_sequence(
                self.library.database.residues(it),
                self.library.profile(it).columns,
            )
        };
        let sequences = Vec::from_iter(ordinals.iter().map(theirs));
        let views = [
            self.compare(&sequence, &ordinals, None),
            self.compare(&self.model, &ordinals, Some(&sequences)),
        ];
        for (place, verdict) in strong.into_iter().enumerate() {
            for view in views
                .iter()
                .map(|it| it[place])
                .filter(|it| it.peak.is_some())
            {
                let allowed = fitted.unsupported + fitted.support * view.surprise.0.max(0.0);
                verdict.limit.0 = verdict.limit.0.min(allowed);
            }
            verdict.surprise = levelled(verdict.surprise, verdict.limit);
        }
    }

    /// Gives the best of the unsure targets a second opinion, by a profile that borrows from the sure
    /// ones. None becomes sure by that, or one false relative would bring in its whole family.
    fn reconsider(&self, verdicts: &mut [Verdict]) {
        verdicts.sort_by(|a, b| b.surprise.0.total_cmp(&a.surprise.0));
        let (sure, unsure) =
            verdicts.split_at_mut(verdicts.partition_point(|it| it.surprise > self.sure));
        if sure.is_empty() || unsure.is_empty() {
            return;
        }
        let align = |it: &Verdict| Scratch::with(|scratch| self.align(*it, self.sure, scratch));
        let wanted = sure
            .par_iter()
            .filter(|_| !self.library.cancellation.is_requested());
        let found: Vec<_> = wanted.map(align).collect();
        let spans = found
            .iter()
            .map(|it| Vec::from_iter(it.iter().map(|it| it.1.query.clone())));
        let lends = fair_sample(&Vec::from_iter(spans), self.columns.len(), LENDERS);
        let lenders = sure.iter().zip(&found).zip(lends).filter(|it| it.1);
        let relatives = lenders.flat_map(|((verdict, found), _)| {
            let columns = self.library.profile(verdict.ordinal).columns;
            found.iter().map(move |(_, alignment)| (columns, alignment))
        });
        let second = Model::new(
            self.library.backend,
            &borrowing::blended(&self.columns, relatives),
        );
        let ordinals = Vec::from_iter(unsure.iter().take(RECONSIDERED).map(|it| it.ordinal));
        for (verdict, opinion) in unsure
            .iter_mut()
            .zip(self.compare(&second, &ordinals, None))
        {
            let gain = FITTED.search.second_opinion * (opinion.surprise.0 - verdict.surprise.0);
            let limit = Nats(verdict.limit.0.min(self.sure.0 - SHORT_OF_SURE.0));
            let revised = levelled(Nats(verdict.surprise.0 + gain), limit);
            // The limit holds back a gain, and takes nothing that the target has earned alone.
            verdict.surprise.0 = revised.0.max(verdict.surprise.0 + gain.min(0.0));
        }
    }

    /// A target's alignments whose surprise reaches `least`. The best is credited with all that the
    /// target earns, and the others with what their bands hold.
    pub(super) fn align(
        &self,
        verdict: Verdict,
        least: Nats,
        scratch: &mut Scratch,
    ) -> Vec<(Nats, Alignment)> {
        let profile = self.library.profile(verdict.ordinal);
        let bars = Bars {
            wanted: self.model.sum_for(least, profile.calibration),
            clear: self.model.sum_for(self.sure, profile.calibration),
        };
        let mut found = self.aligner.align(profile, verdict.peak, bars, scratch);
        for (rank, (score, _)) in found.iter_mut().enumerate() {
            let own = levelled(
                self.model.surprise(*score, profile.calibration),
                verdict.limit,
            );
            *score = match (rank, verdict.peak) {
                (0, Some(_)) => verdict.surprise,
                (0, None) => Nats(own.0.max(verdict.surprise.0)),
                (_, Some(_)) => Nats(own.0.min(verdict.surprise.0)),
                (_, None) => own,
            };
        }
        found.retain(|(surprise, _)| *surprise >= least);
        found
    }
}

/// A value that nears `limit` from the last nat below it on, and so keeps its order among others.
fn levelled(value: Nats, limit: Nats) -> Nats {
    match value.0 - (limit.0 - 1.0) {
        excess if excess > 0.0 => Nats(limit.0 - 1.0 / (1.0 + excess)),
        _ => value,
    }
}
