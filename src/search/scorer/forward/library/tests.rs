use std::time::Duration;

use super::types::DECOYS;
use super::{ProfileSource, make_library};
use crate::alphabet::Residue;
use crate::error::ErrorKind;
use crate::profile::FrequencyProfile;
use crate::search::IterativeSearch;
use crate::sequence::Sequence;
use crate::settings::{MethodSettings, Plan, Reporting, RoundLimit, SearchSettings};
use crate::stats::{Scoring, decoys};
use crate::units::EValue;

fn profile(residues: &[Residue]) -> FrequencyProfile {
    FrequencyProfile::of_query(Sequence {
        title: "profile".into(),
        residues: residues.to_vec(),
    })
}

#[test]
fn the_decoys_have_the_length_that_thresholds_assume() {
    assert!(!DECOYS.is_empty() && DECOYS.iter().all(|it| it.len() == decoys()[0].len()));
}

#[test]
fn a_search_that_is_cancelled_at_any_moment_loses_nothing() {
    const RELATIVES: usize = 150;
    let (scoring, random) = (Scoring::default(), decoys());
    // The relatives differ in length, so that none can take another's alignment.
    let relatives = (0..RELATIVES).map(|number| &random[0][..40 + number]);
    let unrelated = random[1..20].iter().copied();
    let folder = tempfile::tempdir().unwrap();
    let library = make_library(
        relatives.chain(unrelated).map(Ok),
        |it| Ok(Some(ProfileSource::new(&profile(it), &scoring.matrix))),
        &folder.path().join("library.psdb"),
    )
    .unwrap();
    let plan = Plan {
        rounds: RoundLimit::After(1),
        reporting: Reporting {
            evalue: EValue(1e-6),
            max_hits: 500,
        },
        report_every_round: false,
        final_profile: false,
        follows_ncbi: false,
    };
    let mut search = IterativeSearch::new(&library, plan).unwrap();
    search.add(
        profile(random[0]),
        SearchSettings::new(scoring, MethodSettings::Forward),
    );

    let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build();
    let (pool, mut delay) = (pool.unwrap(), Duration::from_millis(1));
    let outcomes = loop {
        let cancellation = search.cancellation();
        std::thread::spawn(move || {
            std::thread::sleep(delay);
            cancellation.cancel();
        });
        match pool.install(|| search.finish(|_| Ok(()))) {
            Ok(outcomes) => break outcomes,
            Err(error) => assert_eq!(error.kind(), ErrorKind::Cancelled),
        }
        delay = delay * 5 / 4;
    };
    assert_eq!(outcomes[0].rounds[0].hits.len(), RELATIVES);
}
