//! Where one query's iteration stands between two rounds.

use std::collections::{BTreeMap, HashMap};

use super::filter::Candidate;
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
    /// The profile of round 1, unless that is the bare query or `last_round` has it.
    pub first_profile: Option<FrequencyProfile>,
}

/// A target's first inclusion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Discovery {
    pub round: u32,
    /// Its E-value then, before it could vouch for itself. The checkpoints of 0.2.0 lack it.
    pub evalue: Option<EValue>,
}

/// How a profile has moved away from its query.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Drift {
    FromQuery,
    LostRelatives,
    /// With the id of the doubtful hit that brought it in.
    SecondFamily(String),
}

/// Why a query has no further round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It included nothing that the round before had not.
    Converged,
    NoHits,
    /// It included nothing that no earlier round had.
    Repetition,
    RoundLimit,
}

/// What it takes to finish the latest round again without scanning the database.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LastRound {
    /// The profile that it searched with.
    pub profile: FrequencyProfile,
    /// The hits that this profile was built from.
    pub included: Vec<Included>,
    pub candidates: Vec<Candidate>,
    pub steering: SteeringLists,
}

/// A hit that entered a profile.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Included {
    pub ordinal: Ordinal,
    pub id: String,
    pub evalue: EValue,
    /// The round since which it has been included.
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

impl RoundSummary {
    /// Whether the round had no hit at all, not even a forced one.
    pub(super) fn found_nothing(&self) -> bool {
        self.hits + self.included == 0
    }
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
        }
    }

    /// Why no further round is due, if none is.
    pub(super) fn stop(&self, limit: RoundLimit) -> Option<Stop> {
        let last = self.history.last()?;
        match limit {
            _ if last.converged => Some(Stop::Converged),
            _ if last.found_nothing() => Some(Stop::NoHits),
            RoundLimit::After(rounds) => (last.number >= rounds).then_some(Stop::RoundLimit),
            // Hits that come and go for ever are never a subset of the last round's, but they
            // soon bring nothing that no round has seen.
            RoundLimit::Convergence => {
                let are_old = self.discovered.values().all(|it| it.round < last.number);
                (last.new > 0 && are_old).then_some(Stop::Repetition)
            }
        }
    }

    /// The first round that drifted, and how.
    pub(crate) fn first_drift(&self) -> Option<(u32, &Drift)> {
        (self.history.iter()).find_map(|round| Some((round.number, round.drift.as_ref()?)))
    }

    /// Takes note of a round's hits. Gives its summary, and the hits included before it.
    pub(super) fn record(&mut self, found: Found) -> (RoundSummary, Vec<Included>) {
        let number = self.history.len() as u32 + 1;
        let before: HashMap<_, _> = self
            .included
            .iter()
            .map(|hit| (hit.ordinal, hit.since))
            .collect();
        let mut included = Vec::with_capacity(found.included.len());
        for (ordinal, id, evalue) in found.included {
            self.discovered.entry(ordinal).or_insert(Discovery {
                round: number,
                evalue: Some(evalue),
            });
            included.push(Included {
                ordinal,
                id,
                evalue,
                since: before.get(&ordinal).copied().unwrap_or(number),
            });
        }
        let new = included.iter().filter(|hit| hit.since == number).count();
        let converged = number > 1 && new == 0 && !found.steered_out;
        let summary = RoundSummary {
            number,
            hits: found.hits,
            included: included.len(),
            new,
            converged,
            drift: found.drift,
        };
        self.history.push(summary.clone());
        (summary, std::mem::replace(&mut self.included, included))
    }

    /// Keeps what it takes to finish the round just recorded again.
    pub(super) fn remember(&mut self, mut last: LastRound) {
        if self.history.len() > 1 {
            // Only a first round searches with it.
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
    pub(super) fn before(&self, last: &LastRound) -> Self {
        let history = self.history[..self.history.len() - 1].to_vec();
        let mut discovered = self.discovered.clone();
        discovered.retain(|_, it| it.round as usize <= history.len());
        Self {
            profile: last.profile.clone(),
            included: last.included.clone(),
            history,
            discovered,
            last_round: None,
            first_profile: self.first_profile.clone(),
        }
    }
}

/// What a round has found, as far as the state keeps it.
pub(super) struct Found {
    pub hits: usize,
    /// Each with its id and E-value, best first.
    pub included: Vec<(Ordinal, String, EValue)>,
    /// Whether the user has removed a hit of the profile, which calls for another round.
    pub steered_out: bool,
    pub drift: Option<Drift>,
}
