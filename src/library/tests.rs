use std::time::Duration;

use super::types::DECOYS;
use super::{ProfileSource, make_library};
use crate::alphabet::{Residue, spell};
use crate::db::Database;
use crate::error::ErrorKind;
use crate::profile::FrequencyProfile;
use crate::sequence::Sequence;
use crate::stats::{Scoring, decoys};
use crate::units::Ordinal;

fn profile(residues: &[Residue]) -> FrequencyProfile {
    FrequencyProfile::of_query(Sequence::new("profile".into(), residues.to_vec()))
}

#[test]
fn the_decoys_have_the_length_that_thresholds_assume() {
    assert!(!DECOYS.is_empty() && DECOYS.iter().all(|it| it.len() == decoys()[0].len()));
}

#[test]
fn profiles_are_linked_if_they_share_all_their_domains() {
    let (scoring, random) = (Scoring::default(), decoys());
    let fusion = [random[0], random[2], random[3]].concat();
    let sequences = [random[0], random[1], &random[0][20..], &fusion];
    let titled = |(letters, place): (&[Residue], usize)| {
        let mut profile = profile(letters);
        profile.query.title += &format!(" OX={}", 1 + place % 2);
        Ok(Some(ProfileSource::new(&profile, &scoring.matrix)))
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("library.psdb");
    let library = make_library(sequences.into_iter().zip(0..).map(Ok), titled, &path).unwrap();
    let links = |library: &Database| {
        let of = |place| Vec::from_iter(library.links(Ordinal(place)).iter().map(|it| it.0));
        Vec::from_iter((0..library.len()).map(of))
    };
    assert_eq!(links(&library), [vec![2], vec![], vec![0], vec![]]);
    assert_eq!(
        links(&library.within_taxa(&[1], &[], None).unwrap()),
        [[1], [0]]
    );
}

#[test]
fn a_search_that_is_cancelled_at_any_moment_loses_nothing() {
    const RELATIVES: usize = 150;
    let (scoring, random) = (Scoring::default(), decoys());
    // The relatives differ in length, so that none can take another's alignment.
    let relatives = (0..RELATIVES).map(|number| &random[0][..40 + number]);
    let unrelated = random[1..20].iter().copied();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("library.psdb");
    make_library(
        relatives.chain(unrelated).map(Ok),
        |it| Ok(Some(ProfileSource::new(&profile(it), &scoring.matrix))),
        &path,
    )
    .unwrap();
    let library = crate::Database::open(path).unwrap();
    let query = crate::Profile::from_sequence(&spell(random[0])).unwrap();
    let search = crate::Search::new(&library).evalue(1e-6);
    let mut search = search.start([&query]).unwrap();

    let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build();
    let (pool, mut delay) = (pool.unwrap(), Duration::from_millis(1));
    let rounds = loop {
        let cancellation = search.cancellation();
        std::thread::spawn(move || {
            std::thread::sleep(delay);
            cancellation.cancel();
        });
        match pool.install(|| search.finish()) {
            Ok(rounds) => break rounds,
            Err(error) => assert_eq!(error.kind(), ErrorKind::Cancelled),
        }
        delay = delay * 5 / 4;
    };
    assert_eq!(rounds[0].hits.len(), RELATIVES);
}
