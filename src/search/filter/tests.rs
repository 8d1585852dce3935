use std::path::Path;

use super::rates::Route;
use super::seeds::SeedRates;
use super::*;
use crate::alphabet::{Residue, spell};
use crate::db::Database;
use crate::method::{self, Candidate, Setup};
use crate::profile::FrequencyProfile;
use crate::search::{Cancellation, ExactMatches};
use crate::sequence::Sequence;
use crate::settings::{MethodSettings, SearchSettings};
use crate::simd::Backend;
use crate::stats::Scoring;
use crate::units::Ordinal;

/// The candidates of each query by its route, and the targets that hold all of it.
fn filtered(
    database: &Database,
    queries: &[(&[Residue], Route)],
) -> Vec<(Vec<Candidate>, Vec<u64>)> {
    let settings = SearchSettings::new(Scoring::default(), MethodSettings::Forward);
    let setup = Setup {
        backend: Backend::widest(),
        database,
        is_first_round: true,
    };
    let scorers = Vec::from_iter(queries.iter().map(|(query, _)| {
        let (title, residues) = ("q".into(), query.to_vec());
        let profile = FrequencyProfile::of_query(Sequence::new(title, residues));
        method::rules(&settings).scorer(&profile, setup)
    }));
    let (matches, cancellation) = (&ExactMatches::default(), &Cancellation::default());
    let requests = queries
        .iter()
        .zip(&scorers)
        .map(|(&(query, route), scorer)| Request {
            scorer: &**scorer,
            rates: PassRates {
                route,
                ungapped: 0.01,
                group: 0.002,
                gapped: 0.001,
            },
            known: &[],
            to_look_up: Some(query),
            matches,
            cancellation,
        });
    let results = run(setup.backend, database, &Vec::from_iter(requests)).into_iter();
    Vec::from_iter(results.flatten().map(|filtered| {
        let copies = filtered.matches.unwrap().whole.into_keys();
        (
            filtered.candidates,
            copies.map(|ordinal| ordinal.0).collect(),
        )
    }))
}

#[test]
fn an_index_of_several_blocks_changes_no_route_and_no_lookup() {
    let plain = Database::open(Path::new("fixtures/demo/database.fa")).unwrap();
    let indexed = plain.indexed_in_blocks(plain.total_residues() / 4);
    assert!(indexed.stretches().len() > 3);
    let seeds = Route::Seeds(SeedRates {
        words: 5e-4,
        windows: 1e-5,
    });
    let is_globin = |&it: &u64| spell(plain.residues(Ordinal(it))).contains("HGKKV");
    let globin = (0..plain.len()).find(is_globin).unwrap();
    let holders = [globin, plain.len() - 1, plain.len() / 2, plain.len() / 3];
    let [first, last, middle, peptide] = holders.map(|it| plain.residues(Ordinal(it)));
    let queries = [
        (first, seeds),
        (last, seeds),
        (&middle[5..28], Route::Scan),
        (&peptide[3..12], Route::ScanAll),
    ];
    let results = filtered(&indexed, &queries);
    assert_eq!(results, filtered(&plain, &queries));
    assert!(results.len() == 4 && results[0].0.len() > 5);
    for ((_, copies), holder) in results.iter().zip(holders) {
        assert!(copies.contains(&holder));
    }
}
