//! Where one query's iteration stands between two rounds.

use std::collections::{BTreeMap, HashMap};

use super::earlier::{Earlier, IdSet};
use crate::method::Candidate;
use crate::profile::{FrequencyProfile, Origin};
use crate::settings::{RoundLimit, SteeringLists};
use crate::units::{EValue, Ordinal};

/// All that the next round needs, and so what a checkpoint holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct State {
    /// The profile that the next round searches with.
    pub profile: FrequencyProfile,
    /// The hits that `profile` was built from, best first.
    pub included: Vec<Included>,
    /// One entry per finished round.
    pub history: Vec<RoundSummary>,
    /// Every target that was ever included.
    pub discovered: BTreeMap<Ordinal, Discovery>,
    pub last_round: Option<LastRound>,
    /// The profile of round 1, unless that is the bare query or is in `last_round`.
    pub first_profile: Option<FrequencyProfile>,
    /// The run that this search updates.
    pub earlier: Option<Earlier>,
}

/// A target's first inclusion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Discovery {
    pub round: u32,
    /// The target's E-value in that round, before it was in the profile. Checkpoints of 0.2.0 lack it.
    pub evalue: Option<EValue>,
}

/// How a profile has moved away from its query.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Drift {
    FromQuery,
    LostRelatives,
    /// With the id of the doubtful hit that brought the family in.
    SecondFamily(String),
}

/// Why a query has no further round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The round included nothing that the round before had not.
    Converged,
    NoHits,
    /// The round included nothing that no earlier round had.
    Repetition,
    RoundLimit,
}

/// What it takes to finish the latest round again without scanning the database.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LastRound {
    /// The profile that the round searched with.
    pub profile: FrequencyProfile,
    /// The hits that this profile was built from.
    pub included: Vec<Included>,
    pub candidates: Vec<Candidate>,
    pub steering: SteeringLists,
    /// Its hits, and the candidates that it had no room to score. Checkpoints of 0.2.0 lack them.
    pub hits: Option<IdSet>,
}

/// A hit that entered a profile.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Included {
    pub ordinal: Ordinal,
    pub id: String,
    pub evalue: EValue,
    /// The round since which the hit has been included without a break.
    pub since: u32,
}

/// A finished round in figures.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RoundSummary {
    /// Counted from 1.
    pub number: u32,
    /// Targets at E <= 10, whatever the report shows.
    pub hits: usize,
    pub included: usize,
    /// Included targets that the previous round did not include.
    pub new: usize,
    pub converged: bool,
    pub drift: Option<Drift>,
}

impl State {
    /// The state before the first round.
    pub(crate) fn new(profile: FrequencyProfile) -> Self {
        Self {
            profile,
            included: Vec::new(),
            history: Vec::new(),
            discovered: BTreeMap::new(),
            last_round: None,
            first_profile: None,
            earlier: None,
        }
    }

    /// The number of the round that follows, counted from 1.
    pub(super) fn next_round(&self) -> u32 {
        self.history.len() as u32 + 1
    }

    /// Why no further round is due, if none is.
    pub(crate) fn stop(&self, limit: RoundLimit) -> Option<Stop> {
        let last = self.history.last()?;
        match self.most_rounds(limit) {
            _ if last.converged => Some(Stop::Converged),
            _ if last.hits + last.included == 0 => Some(Stop::NoHits),
            Some(rounds) => (last.number >= rounds).then_some(Stop::RoundLimit),
            // Where hits come and go for ever, no round converges. The search stops once the
            // hits that come were all included by some earlier round.
            None => {
                let are_old = (self.discovered.values()).all(|first| first.round < last.number);
                (last.new > 0 && are_old).then_some(Stop::Repetition)
            }
        }
    }

    /// How many rounds this search may have, if there is a limit.
    pub(crate) fn most_rounds(&self, limit: RoundLimit) -> Option<u32> {
        match limit {
            RoundLimit::Usual => Some(
                self.earlier
                    .as_ref()
                    .map_or(RoundLimit::USUAL, |it| it.rounds),
            ),
            RoundLimit::After(rounds) => Some(rounds),
            RoundLimit::Convergence => None,
        }
    }

    /// The first round that drifted, and how.
    pub(crate) fn first_drift(&self) -> Option<(u32, &Drift)> {
        (self.history.iter()).find_map(|round| Some((round.number, round.drift.as_ref()?)))
    }

    /// Takes note of a round's hits, and gives its summary.
    pub(crate) fn record(&mut self, mut found: Found) -> RoundSummary {
        let number = self.next_round();
        let since = self.included.iter().map(|hit| (hit.ordinal, hit.since));
        let since: HashMap<_, _> = since.collect();
        for hit in &mut found.included {
            hit.since = since.get(&hit.ordinal).copied().unwrap_or(hit.since);
            self.discovered.entry(hit.ordinal).or_insert(Discovery {
                round: number,
                evalue: Some(hit.evalue),
            });
        }
        self.included = found.included;
        let new = self.included.iter().filter(|hit| hit.since == number);
        let new = new.count();
        let summary = RoundSummary {
            number,
            hits: found.hits,
            included: self.included.len(),
            new,
            converged: number > 1 && new == 0 && !found.steered_out,
            drift: found.drift,
        };
        self.history.push(summary.clone());
        summary
    }

    /// Keeps what is needed to finish the latest round again.
    pub(crate) fn remember(&mut self, mut last: LastRound) {
        if self.history.len() > 1 {
            // Only a first round searches with a twin.
            last.profile.tentative = None;
        }
        if let Some(LastRound { profile, .. }) = self.last_round.replace(last)
            && self.history.len() == 2
            && profile.origin != Origin::Query
        {
            self.first_profile = Some(profile);
        }
    }

    /// The state before the latest round, which is `last`.
    pub(crate) fn before(&self, last: &LastRound) -> Self {
        let history = self.history[..self.history.len() - 1].to_vec();
        let mut discovered = self.discovered.clone();
        discovered.retain(|_, first| first.round as usize <= history.len());
        Self {
            profile: last.profile.clone(),
            included: last.included.clone(),
            history,
            discovered,
            last_round: None,
            first_profile: self.first_profile.clone(),
            earlier: self.earlier.clone(),
        }
    }
}

/// What a round has found, as far as the state keeps it.
#[derive(Default)]
pub(crate) struct Found {
    pub hits: usize,
    /// Best first, and each as if this round were the first to include it.
    pub included: Vec<Included>,
    /// Whether the user has removed a hit of the profile, which calls for another round.
    pub steered_out: bool,
    pub drift: Option<Drift>,
}
