use std::path::Path;
use std::sync::Mutex;

use super::{Batcher, Engine, Outcome, Query};
use crate::db::Database;
use crate::error::{Error, ErrorKind, Result};
use crate::files::Text;
use crate::profile::FrequencyProfile;
use crate::sequence::{FastaReader, Role};
use crate::settings::{MethodSettings, Plan, Reporting, RoundLimit, SearchSettings};
use crate::stats::Scoring;

/// A batcher for two queries at a time, and a maker of queries that take three rounds.
fn example<T: Send>() -> (Batcher<T>, impl Fn() -> Query) {
    let database = Database::open(Path::new("fixtures/demo/database.fa")).unwrap();
    let plan = Plan {
        rounds: RoundLimit::After(3),
        reporting: Reporting::new(None, 20),
        report_every_round: false,
        final_profile: true,
        advises_index: false,
    };
    let mut batcher = Batcher::new(Engine::new(&database, plan).unwrap());
    batcher.capacity.queries = 2;
    let query = move || {
        let text = Text::open(Path::new("fixtures/demo/query.fa")).unwrap();
        let sequence = FastaReader::new(text, Role::Queries).next().unwrap();
        let settings = SearchSettings::new(Scoring::default(), MethodSettings::Forward);
        Query::new(
            FrequencyProfile::of_query(sequence.unwrap()),
            settings,
            &database,
        )
    };
    (batcher, query)
}

#[test]
fn queries_join_between_rounds_fail_alone_and_leave_in_order() {
    let (mut batcher, query) = example();
    for name in ["first", "failing", "cancelled", "last"] {
        let query = query();
        if name == "cancelled" {
            query.cancellation.cancel();
        }
        batcher.add(query, name);
    }
    let (mut steps, mut results) = (Vec::new(), Vec::new());
    while !batcher.is_empty() {
        let heard = Mutex::new(Vec::new());
        let ended = batcher.step(|&mut name, update| {
            let round = format!("{name} {}", update.round.summary.number);
            heard.lock().unwrap().push(round);
            match name {
                "failing" => Err(Error::input("the observer's own")),
                _ => Ok(()),
            }
        });
        let mut heard = heard.into_inner().unwrap();
        heard.sort();
        steps.push(format!("{}: {} results", heard.join(", "), ended.len()));
        results.extend(ended);
    }
    let expected = [
        "failing 1, first 1: 0 results",
        "first 2: 0 results",
        "first 3, last 1: 3 results",
        "last 2: 0 results",
        "last 3: 1 results",
    ];
    assert_eq!(steps, expected);

    let name = |result: &Result<Outcome<&'static str>>| {
        (result.as_ref().map(|outcome| outcome.ticket)).map_err(Error::kind)
    };
    let (failed, cancelled) = (Err(ErrorKind::Input), Err(ErrorKind::Cancelled));
    let names = Vec::from_iter(results.iter().map(name));
    assert_eq!(names, [Ok("first"), failed, cancelled, Ok("last")]);
    let [first, last] = [0, 3].map(|place| results[place].as_ref().unwrap());
    assert!(first.checkpoint == last.checkpoint && first.rounds == last.rounds);
}

#[test]
fn results_that_wait_for_their_turn_take_up_room() {
    let (mut batcher, query) = example();
    let cancelled = query();
    cancelled.cancellation.cancel();
    batcher.add(query(), ());
    assert_eq!(batcher.room(), 1);
    batcher.add(cancelled, ());
    assert!(batcher.step(|_, _| Ok(())).is_empty());
    assert_eq!(batcher.room(), 0);
}
