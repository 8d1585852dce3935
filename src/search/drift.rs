//! Telling when a profile has moved away from its query.

use std::collections::BTreeMap;

use super::rank::Ranking;
use super::stack::stack;
use super::state::{Discovery, Drift, State};
use crate::alphabet::BACKGROUND;
use crate::msa::Row;
use crate::profile::FrequencyProfile;
use crate::settings::SearchSettings;
use crate::units::{EValue, Ordinal};

/// A hit of the first round that scores below this is a close relative of the query.
const CLOSE: EValue = EValue(1e-10);

/// How many of the closest relatives are watched.
const WATCHED: usize = 10;

/// A close relative above this has been lost.
const LOST: EValue = EValue(1e-3);

/// The most rows of each kind that are compared in the search for a second family.
const SAMPLE: usize = 100;

/// A family has at least this many hits, and this share of the profile's.
const LEAST_FAMILY: (f64, f64) = (3.0, 0.05);

/// A hit belongs to a row that has this many times as many of its residues as any other row.
const CLEARLY_NEARER: f64 = 1.25;

/// An included hit, as the search for a second family sees it.
#[derive(Clone, Copy)]
struct Member {
    ordinal: Ordinal,
    /// It was found by a profile of those with a lower number, which is 0 before this round.
    arrival: u8,
    /// Whether it first got in only because the user forced it or raised the threshold.
    is_doubtful: bool,
}

/// How the profile has drifted that gave `ranking` in the round after `state`, if it has.
pub(super) fn check(ranking: &mut Ranking, state: &State) -> Option<Drift> {
    if state.history.is_empty() {
        return None;
    }
    let database = ranking.ranker.database;
    let members = Vec::from_iter(ranking.included().map(|entry| {
        let known = state.discovered.get(&entry.candidate.ordinal);
        let then = known.map_or(Some(entry.best().evalue), |it| it.evalue);
        Member {
            ordinal: entry.candidate.ordinal,
            arrival: known.map_or(1 + u8::from(entry.is_rescored), |_| 0),
            is_doubtful: then.is_some_and(|evalue| evalue > SearchSettings::INCLUSION),
        }
    }));
    let through = second_family(&members, |ordinals| {
        stack(
            &state.profile.query,
            &ranking.best_alignments(ordinals),
            database,
        )
        .rows
    });
    (through.map(|it| Drift::SecondFamily(database.id(it))))
        .or_else(|| lost_relatives(&state.discovered, |it| ranking.falls_short(it, LOST)))
        .or_else(|| from_query(&state.profile))
}

/// Whether a profile scores its query below a typical sequence drawn from it. A query usually
/// scores two to four times that.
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
    let first = discovered.iter().filter(|(_, it)| it.round == 1);
    let mut close = Vec::from_iter(first.filter_map(|(&ordinal, it)| Some((ordinal, it.evalue?))));
    close.retain(|(_, evalue)| *evalue < CLOSE);
    close.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
    close.truncate(WATCHED);
    let lost = close.iter().filter(|it| is_lost(it.0)).count();
    (lost > 0 && 2 * lost >= close.len()).then_some(Drift::LostRelatives)
}

/// The doubtful hit, if there is one, to which a family of new hits is clearly nearer than to the
/// query or to any sure hit before them. They are then no surer than it was, whatever they score.
/// `rows` gives the query's row and then those of some members.
fn second_family(members: &[Member], rows: impl FnOnce(&[Ordinal]) -> Vec<Row>) -> Option<Ordinal> {
    let kind = |test: fn(&Member) -> bool| Vec::from_iter(members.iter().copied().filter(test));
    let doubtful = kind(|it| it.is_doubtful);
    let new = kind(|it| !it.is_doubtful && it.arrival > 0);
    let least = LEAST_FAMILY.0.max(LEAST_FAMILY.1 * members.len() as f64);
    if doubtful.is_empty() || (new.len() as f64) < least {
        return None;
    }
    let old = kind(|it| !it.is_doubtful && it.arrival == 0);
    let stride = |all: &[Member]| all.len().div_ceil(SAMPLE).max(1);
    let sample = [&doubtful, &new, &old].map(|all| all.iter().step_by(stride(all)));
    let sample: Vec<&Member> = sample.into_iter().flatten().collect();
    let rows = rows(&Vec::from_iter(sample.iter().map(|it| it.ordinal)));
    let (query, rows) = rows.split_first()?;

    let mut recruits: BTreeMap<Ordinal, usize> = BTreeMap::new();
    let all = || sample.iter().zip(rows);
    for (member, row) in all().filter(|(it, _)| !it.is_doubtful) {
        let nearest = |is_doubtful| {
            let earlier = all().filter(|(it, _)| it.arrival < member.arrival);
            let earlier = earlier.filter(|(it, _)| it.is_doubtful == is_doubtful);
            (earlier.map(|(it, other)| (identities(row, other), it.ordinal))).max()
        };
        let rival = nearest(false)
            .map_or(0, |it| it.0)
            .max(identities(row, query));
        if let Some((shared, ordinal)) = nearest(true)
            && shared as f64 > CLEARLY_NEARER * rival as f64
        {
            *recruits.entry(ordinal).or_default() += stride(&new);
        }
    }
    let largest = recruits.into_iter().max_by_key(|it| it.1)?;
    (largest.1 as f64 >= least).then_some(largest.0)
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
