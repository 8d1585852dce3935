//! Telling when a profile has moved away from its query.

use std::collections::BTreeMap;

use super::rank::Ranking;
use super::stack::stack;
use super::state::{Discovery, Drift};
use crate::alphabet::BACKGROUND;
use crate::msa::Row;
use crate::profile::FrequencyProfile;
use crate::settings::SearchSettings;
use crate::units::{EValue, Ordinal};

/// A hit of the first round below this E-value is a close relative of the query.
const CLOSE: EValue = EValue(1e-10);

/// How many of the closest relatives are watched.
const WATCHED: usize = 10;

/// A close relative above this E-value has been lost.
const LOST: EValue = EValue(1e-3);

/// The most rows of each kind that are compared in the search for a second family.
const SAMPLE: usize = 100;

/// A family has at least this many hits, and this share of the profile's.
const LEAST_FAMILY: f64 = 3.0;
const LEAST_FAMILY_SHARE: f64 = 0.05;

/// A hit is clearly nearest to a row if it shares this many times as many residues with that row as
/// with any other.
const CLEARLY_NEARER: f64 = 1.25;

/// An included hit, as the search for a second family sees it.
#[derive(Clone, Copy)]
struct Member {
    ordinal: Ordinal,
    arrival: Arrival,
    /// Whether the hit first got in only because the user forced it or raised the threshold.
    is_doubtful: bool,
}

/// When a hit was first included. The profile that found the hit holds only earlier arrivals.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Arrival {
    EarlierRound,
    ThisRound,
    Rescoring,
}

/// How the profile that gave `ranking` has drifted, if it has.
pub(super) fn check(ranking: &mut Ranking) -> Option<Drift> {
    let (state, database) = (ranking.ranker.input.state, ranking.ranker.database);
    if state.history.is_empty() {
        return None;
    }
    let members = Vec::from_iter(ranking.included().map(|entry| {
        let (arrival, first_evalue) = match state.discovered.get(&entry.candidate.ordinal) {
            Some(discovery) => (Arrival::EarlierRound, discovery.evalue),
            None if entry.is_rescored => (Arrival::Rescoring, Some(entry.best().evalue)),
            None => (Arrival::ThisRound, Some(entry.best().evalue)),
        };
        Member {
            ordinal: entry.candidate.ordinal,
            arrival,
            is_doubtful: first_evalue.is_some_and(|evalue| evalue > SearchSettings::INCLUSION),
        }
    }));
    let through = second_family(&members, |ordinals| {
        let hits = ranking.best_alignments(ordinals);
        stack(&state.profile.query, &hits, database).rows
    });
    (through.map(|hit| Drift::SecondFamily(database.id(hit))))
        .or_else(|| lost_relatives(&state.discovered, |hit| ranking.falls_short(hit, LOST)))
        .or_else(|| from_query(&state.profile))
}

/// Whether a profile scores its query below a typical sequence drawn from it. A query usually
/// scores two to four times as much.
fn from_query(profile: &FrequencyProfile) -> Option<Drift> {
    let (mut own, mut typical) = (0.0, 0.0);
    for (column, residue) in profile.columns.iter().zip(&profile.query.residues) {
        if let (Some(target), Some(amino)) = (column.target, residue.amino()) {
            own += (target[amino].max(1e-6) / BACKGROUND[amino]).log2();
            typical += column.information().0;
        }
    }
    (own < typical).then_some(Drift::FromQuery)
}

/// Whether half of the first round's best hits are lost.
fn lost_relatives(
    discovered: &BTreeMap<Ordinal, Discovery>,
    is_lost: impl Fn(Ordinal) -> bool,
) -> Option<Drift> {
    let close = discovered.iter().filter_map(|(&ordinal, first)| {
        let evalue = first.evalue.filter(|&evalue| evalue < CLOSE)?;
        (first.round == 1).then_some((ordinal, evalue))
    });
    let mut close = Vec::from_iter(close);
    close.sort_by(|(_, a), (_, b)| a.0.total_cmp(&b.0));
    close.truncate(WATCHED);
    let lost = close.iter().filter(|&&(hit, _)| is_lost(hit)).count();
    (lost > 0 && 2 * lost >= close.len()).then_some(Drift::LostRelatives)
}

/// The doubtful hit, if there is one, to which a family of new hits is clearly nearer than to the
/// query or to any earlier sure hit. Such a family is no surer than that hit was, whatever it scores.
/// `rows` gives the query's row and then the rows of some members.
fn second_family(members: &[Member], rows: impl FnOnce(&[Ordinal]) -> Vec<Row>) -> Option<Ordinal> {
    let (doubtful, sure): (Vec<&Member>, Vec<_>) = members.iter().partition(|hit| hit.is_doubtful);
    let is_old = |hit: &&Member| hit.arrival == Arrival::EarlierRound;
    let (old, new): (Vec<_>, Vec<_>) = sure.into_iter().partition(is_old);
    let least = LEAST_FAMILY.max(LEAST_FAMILY_SHARE * members.len() as f64);
    if doubtful.is_empty() || (new.len() as f64) < least {
        return None;
    }
    let stride = |kind: &[&Member]| kind.len().div_ceil(SAMPLE).max(1);
    let sample = [&doubtful, &new, &old].map(|kind| kind.iter().step_by(stride(kind)));
    let sample = Vec::from_iter(sample.into_iter().flatten());
    let rows = rows(&Vec::from_iter(sample.iter().map(|hit| hit.ordinal)));
    let (query, rows) = rows.split_first()?;

    let mut recruits: BTreeMap<Ordinal, usize> = BTreeMap::new();
    let all = || sample.iter().zip(rows);
    for (member, row) in all().filter(|(hit, _)| !hit.is_doubtful) {
        let nearest = |is_doubtful| {
            let earlier = all().filter(|(hit, _)| hit.arrival < member.arrival);
            let earlier = earlier.filter(|(hit, _)| hit.is_doubtful == is_doubtful);
            (earlier.map(|(hit, other)| (identities(row, other), hit.ordinal))).max()
        };
        let rival = (nearest(false).map_or(0, |(shared, _)| shared)).max(identities(row, query));
        if let Some((shared, ordinal)) = nearest(true)
            && shared as f64 > CLEARLY_NEARER * rival as f64
        {
            *recruits.entry(ordinal).or_default() += stride(&new);
        }
    }
    let (ordinal, size) = recruits.into_iter().max_by_key(|&(_, size)| size)?;
    (size as f64 >= least).then_some(ordinal)
}

fn identities(a: &Row, b: &Row) -> usize {
    let pairs = a.cells.iter().zip(&b.cells);
    pairs.filter(|(a, b)| a == b && a.amino().is_some()).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::Matrix;
    use crate::msa::Msa;
    use crate::profile::Recipe;

    #[test]
    fn a_profile_of_unrelated_rows_has_drifted() {
        let drifted = |rows: &[&str]| {
            let mut profile = FrequencyProfile::build(
                &Msa::of_rows(rows),
                &Matrix::blosum62(),
                &Recipe::sensitive(),
            );
            profile.query.residues = crate::alphabet::encode("ACDEFGHIKL");
            from_query(&profile).is_some()
        };
        assert!(!drifted(&["ACDEFGHIKL", "SCEEYGHVRL", "ACNDFGQLKM"]));
        assert!(drifted(&["WPWIPCDNWG", "WPFVPCESYG", "YPWLPCDDWG"]));
    }

    #[test]
    fn only_the_first_rounds_closest_hits_count_as_lost_relatives() {
        let discovery = |place: u64| Discovery {
            round: if place < 30 { 1 } else { 2 },
            evalue: Some(EValue(10_f64.powi(place as i32 % 30 - 50))),
        };
        let discovered = (0..60).map(|it| (Ordinal(it), discovery(it))).collect();
        assert!(lost_relatives(&discovered, |it| it.0 < 5).is_some());
        assert!(lost_relatives(&discovered, |it| it.0 > 5).is_none());
    }
}
