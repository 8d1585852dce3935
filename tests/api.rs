//! The public library, held to the command's results.

#[allow(dead_code)]
mod support;

use std::ops::ControlFlow;

use psifer::{
    Cancellation, Checkpoint, Composition, Database, Error, ErrorKind, FileFormat, Master, Method,
    Msa, ObservationMethod, Part, Profile, PseudocountMethod, Report, Round, Search, Settings,
    Steering, WeightMethod,
};
use support::Scratch;

const QUERY: &str = "fixtures/formats/query.fa";
const TARGETS: &str = "fixtures/formats/targets.fa";
const ID: &str = "P0A9X9";

fn query() -> Profile {
    Profile::read_fasta(QUERY).unwrap().next().unwrap().unwrap()
}

fn targets() -> Database {
    Database::open(TARGETS).unwrap()
}

fn bytes(checkpoint: &Checkpoint) -> Vec<u8> {
    let mut bytes = Vec::new();
    checkpoint.write(&mut bytes).unwrap();
    bytes
}

/// Every alignment, in the columns of [`COLUMNS`].
fn table(round: &Round) -> String {
    let mut table = String::new();
    for hit in &round.hits {
        for it in &hit.alignments {
            let (query, target) = (it.query.start + 1, it.target.start + 1);
            let letters = format!("{}\t{}", it.query_letters, it.target_letters);
            table += &format!("{}\t{}\t{query}\t{target}\t{letters}\n", hit.id, hit.length);
        }
    }
    table
}

const COLUMNS: &str = "--format table,sseqid,slen,qstart,sstart,qseq,sseq";

#[test]
fn every_setting_gives_the_checkpoint_and_hits_of_its_flag() {
    let scratch = Scratch::new();
    scratch.write("subfamilies", format!("{ID} a\n"));
    let mixture = concat!(env!("CARGO_MANIFEST_DIR"), "/fuzz/seeds/tables/ucsc");
    let new = Settings::new;
    let cases = [
        (String::new(), new()),
        (
            "--method psiblast --composition scale --matrix PAM70 --gap-open 9 --gap-extend 1 --seg".into(),
            (new().method(Method::Psiblast).composition(Composition::Scale))
                .matrix("PAM70").gap_open(9).gap_extend(1).seg(true),
        ),
        (
            "--inclusion 1e-5 --max-depth 9 --without guard --dbsize 99999 --exhaustive --ungapped".into(),
            (new().inclusion(1e-5).max_depth(9).without([Part::Guard]))
                .database_size(99_999).exhaustive(true).ungapped(true),
        ),
        (
            "--purge 80 --min-block 9 --pseudocounts entropy --prior-count 3 --entropy-scale 0.1 --entropy-exponent 0.5".into(),
            (new().purge(Some(80.0)).min_block(9).pseudocounts(PseudocountMethod::Entropy))
                .prior_count(3.0).entropy_scale(0.1).entropy_exponent(0.5),
        ),
        (
            format!("--weights psic --subfamilies subfamilies --observations psic --pseudocounts dirichlet --mixture {mixture}"),
            (new().weights(WeightMethod::Psic).subfamilies(scratch.path("subfamilies")))
                .observations(ObservationMethod::Psic)
                .pseudocounts(PseudocountMethod::Dirichlet).mixture(mixture),
        ),
    ];
    for (case, (flags, settings)) in cases.iter().enumerate() {
        let command = format!("search -q {QUERY} -d {TARGETS} --out-dir {case} {COLUMNS} {flags}");
        let expected = scratch.psifer(&command).ok();
        let mut search = Search::new(&targets())
            .settings(settings)
            .start([&query()])
            .unwrap();
        assert_eq!(table(&search.finish().unwrap()[0]), expected, "{flags}");
        let saved = std::fs::read(scratch.path(&format!("{case}/{ID}.ckpt"))).unwrap();
        assert!(bytes(&search.checkpoint(0).unwrap()) == saved, "{flags}");
    }
}

#[test]
fn every_file_is_the_commands() {
    let scratch = Scratch::new();
    let kinds = "pssm,asn,mtx,chk,npy,a3m,sto,svg,html";
    (scratch.psifer(&format!(
        "search -q {QUERY} -d {TARGETS} --out-dir run --write {kinds}"
    )))
    .ok();
    let last = Search::new(&targets())
        .run(&query(), |_| ControlFlow::Continue(()))
        .unwrap();
    for kind in kinds.split(',') {
        let expected = std::fs::read(scratch.path(&format!("run/{ID}.{kind}"))).unwrap();
        let path = scratch.path(&format!("own.{kind}"));
        let is_written = |result: psifer::Result<()>| match result {
            Ok(()) => std::fs::read(&path).unwrap() == expected,
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Usage);
                false
            }
        };
        let format: FileFormat = kind.parse().unwrap();
        let is_alignment = matches!(format, FileFormat::A3m | FileFormat::Sto);
        assert!(is_written(last.save(&path)), "{kind}");
        assert_eq!(is_written(last.msa().save(&path)), is_alignment, "{kind}");
        let is_profile = !is_alignment && format != FileFormat::Html;
        assert_eq!(is_written(last.profile.save(&path)), is_profile, "{kind}");
    }

    let flags = "--weights none --pseudocounts mdl";
    let expected = scratch
        .psifer(&format!("profile own.sto --master 2 {flags}"))
        .ok();
    let msa = Msa::load(scratch.path("own.sto"), Master::Number(2)).unwrap();
    let settings = Settings::new()
        .weights(WeightMethod::None)
        .pseudocounts(PseudocountMethod::Mdl);
    let (profile, mut pssm) = (
        Profile::from_alignment(&msa, &settings).unwrap(),
        Vec::new(),
    );
    profile.write(FileFormat::Pssm, &mut pssm).unwrap();
    assert_eq!(String::from_utf8(pssm).unwrap(), expected);
    assert_eq!(profile.frequencies().len(), msa.width());
    assert_eq!(
        Profile::load(scratch.path(&format!("run/{ID}.ckpt")))
            .unwrap()
            .scores(),
        last.profile.scores()
    );
}

#[test]
fn a_database_is_the_same_from_a_file_or_from_memory() {
    let scratch = Scratch::new();
    scratch.write("db.fa", ">a first\nMKV-LA*\n>b\ngiveq\n");
    scratch.psifer("makedb db.fa -o command.psdb").ok();
    Database::build([scratch.path("db.fa")], scratch.path("built.psdb")).unwrap();
    let in_memory = Database::from_sequences([("a first", "MKV-LA*"), ("b", "giveq")]).unwrap();
    in_memory.save(scratch.path("saved.psdb")).unwrap();
    let [command, built, saved] = ["command", "built", "saved"]
        .map(|name| std::fs::read(scratch.path(&format!("{name}.psdb"))).unwrap());
    assert!(command == built && command == saved);
    for bad in [("a", "MK!"), ("a", ""), ("", "MK"), ("a\n>b", "MK")] {
        assert_eq!(
            Database::from_sequences([bad]).unwrap_err().kind(),
            ErrorKind::Input
        );
    }
}

#[test]
fn steering_in_a_batch_equals_steering_on_resume() {
    let (database, query) = (targets(), query());
    let search = Search::new(&database).rounds(2);
    let mut batch = search.start([&query, &query]).unwrap();
    let unwanted = batch.step().unwrap()[1].hits[3].id.clone();
    let saved = Checkpoint::from_bytes(&bytes(&batch.checkpoint(1).unwrap())).unwrap();
    assert_eq!((saved.rounds(), saved.profile().id()), (1, ID));
    let steering = Steering::new().exclude([&unwanted]).include([ID]);
    batch.steer(1, &steering).unwrap();
    let rounds = batch.step().unwrap();
    let is_included = |round: &Round| round.hits.iter().any(|it| it.id == unwanted && it.included);
    let summary: Vec<_> = rounds
        .iter()
        .map(|it| (it.query, it.number, is_included(it)))
        .collect();
    assert_eq!(summary, [(0, 2, true), (1, 2, false)]);
    assert!(batch.is_finished() && batch.step().unwrap().is_empty());

    let mut resumed = search.resume([saved.clone()]).unwrap();
    resumed.steer(0, &steering).unwrap();
    assert_eq!(table(&resumed.finish().unwrap()[0]), table(&rounds[1]));
    assert!(resumed.steer(1, &steering).is_err());
    assert!(search.inclusion(0.1).resume([saved.clone()]).is_err());
    let other = Database::from_sequences([("a", "MKV")]).unwrap();
    let refusal = Search::new(&other)
        .resume([saved])
        .err()
        .unwrap()
        .to_string();
    assert!(refusal.contains("the database differs"), "{refusal}");
}

#[test]
fn excluding_an_early_hit_from_a_saved_search_equals_excluding_it_from_the_start() {
    let database = targets();
    let start = Profile::load("fixtures/formats/v1-forward.ckpt").unwrap();
    let search = Search::new(&database).rounds(3);
    let last = search.start([&start]).unwrap().finish().unwrap().remove(0);
    let hit = &last.hits[3];
    assert!(last.number > 1 && hit.first_round == Some(1) && hit.first_evalue < Some(0.002));

    let steering = Steering::new().exclude([&hit.id]);
    let saved = Checkpoint::from_bytes(&bytes(&last.checkpoint())).unwrap();
    let batches = [search.resume([saved]), search.start([&start])];
    let [late, early] = batches.map(|batch| {
        let mut batch = batch.unwrap();
        batch.steer(0, &steering).unwrap();
        bytes(&batch.finish().unwrap()[0].checkpoint())
    });
    assert!(late == early);
}

#[test]
fn a_search_that_is_cancelled_at_any_moment_loses_nothing() {
    let database = Database::open("fixtures/demo/database.fa").unwrap();
    let globin = Profile::read_fasta("fixtures/demo/query.fa")
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    let start = || {
        Search::new(&database)
            .rounds(2)
            .start([&globin, &query()])
            .unwrap()
    };
    let expected: Vec<_> = start().finish().unwrap().iter().map(table).collect();

    let mut search = start();
    search.cancellation().cancel();
    assert_eq!(search.step().unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(search.checkpoint(0).unwrap().rounds(), 0);
    let mut delay = std::time::Duration::from_millis(1);
    let rounds = loop {
        let cancellation = search.cancellation();
        std::thread::spawn(move || {
            std::thread::sleep(delay);
            cancellation.cancel();
        });
        match search.finish() {
            Ok(rounds) => break rounds,
            Err(error) => assert_eq!(error.kind(), ErrorKind::Cancelled),
        }
        delay = delay * 3 / 2;
    };
    assert_eq!(rounds.iter().map(table).collect::<Vec<_>>(), expected);
}

#[test]
fn a_report_is_the_commands_for_any_number_of_rounds() {
    let (scratch, database, query) = (Scratch::new(), targets(), query());
    let mut search = Search::new(&database).start([&query]).unwrap();
    let rounds: Vec<_> = std::iter::from_fn(|| search.step().unwrap().pop()).collect();
    for (rounds, flag) in [
        (&rounds[..], "--all-rounds"),
        (&rounds[rounds.len() - 1..], ""),
    ] {
        for format in ["commented", "pairwise", "xml", "json"] {
            let command = format!("search -q {QUERY} -d {TARGETS} --format {format} {flag}");
            let (report, mut text) = (format.parse::<Report>().unwrap(), Vec::new());
            (report.write(rounds.iter().map(Ok::<_, Error>), &mut text)).unwrap();
            assert_eq!(
                String::from_utf8(text).unwrap(),
                scratch.psifer(&command).ok()
            );
        }
    }
}

#[test]
fn an_alignment_survives_its_bytes_and_damaged_ones_are_refused() {
    let rows = ">query\nMKVLAWGIVEQCCTSI\n>split\nMK-----------TSI\n>long\nMKVLAWggIVEQ-CTSIC\n";
    let msa = Msa::parse(rows, Master::First).unwrap();
    let bytes = msa.to_bytes();
    let copy = Msa::from_bytes(&bytes).unwrap();
    assert_eq!(format!("{copy:?}"), format!("{msa:?}"));
    assert!((0..bytes.len()).all(|end| Msa::from_bytes(&bytes[..end]).is_err()));
}

#[test]
fn a_cancelled_build_leaves_the_earlier_file_and_stops_no_later_one() {
    let (scratch, cancellation) = (Scratch::new(), Cancellation::default());
    scratch.write("db.psdb", "earlier");
    let build = || Database::build([TARGETS], scratch.path("db.psdb"));
    cancellation.cancel();
    let kind = cancellation.during(build).unwrap_err().kind();
    assert_eq!(kind, ErrorKind::Cancelled);
    assert_eq!(std::fs::read(scratch.path("db.psdb")).unwrap(), b"earlier");
    assert!(!scratch.path(".db.psdb.partial").exists());
    assert_eq!(build().unwrap().sequences(), 12);
}

#[test]
fn a_missing_file_is_told_from_a_malformed_one() {
    let missing = Some(std::io::ErrorKind::NotFound);
    assert_eq!(Database::open("absent").unwrap_err().io_kind(), missing);
    assert_eq!(Profile::load("absent").unwrap_err().io_kind(), missing);
    assert_eq!(Checkpoint::load(QUERY).unwrap_err().io_kind(), None);
}

#[test]
fn verbose_counts_what_each_filter_passed() {
    let run = Scratch::new().psifer(&format!(
        "search -q {QUERY} -d {TARGETS} --rounds 1 --verbose"
    ));
    // The filters of so small a database pass everything.
    let all = targets().sequences();
    let line =
        format!("{ID}: round 1: the gapped filter passed {all} of {all}; {all} expected by chance");
    assert!(run.stderr.contains(&line), "{}", run.stderr);
}

#[test]
fn a_batcher_gives_each_query_what_it_gets_alone_or_its_own_error() {
    let (database, query) = (targets(), query());
    let search = Search::new(&database).rounds(2);
    let mut alone = search.start([&query]).unwrap();
    let halfway = alone.step().unwrap()[0].checkpoint();
    let last = alone.finish().unwrap().remove(0);

    let (wanted, unwanted) = (Cancellation::default(), Cancellation::default());
    let mut batcher = search.batcher().unwrap();
    batcher.add(&query, &wanted).unwrap();
    batcher.add(&query, &unwanted).unwrap();
    let mut results = batcher.step();
    unwanted.cancel();
    batcher.add_checkpoint(halfway, &wanted).unwrap();
    batcher.add(&query, &wanted).unwrap();
    while !batcher.is_empty() {
        results.extend(batcher.step());
    }

    assert_eq!(results.remove(1).unwrap_err().kind(), ErrorKind::Cancelled);
    let rounds = Vec::from_iter(results.into_iter().map(Result::unwrap));
    let places = Vec::from_iter(rounds.iter().map(|round| round.query));
    assert_eq!(places, [0, 2, 3]);
    for round in rounds {
        assert_eq!(table(&round), table(&last));
        assert!(bytes(&round.checkpoint()) == bytes(&last.checkpoint()));
        assert!(round.msa().to_bytes() == last.msa().to_bytes());
    }
}

#[test]
fn searches_keep_their_auto_traits() {
    fn has_all<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: &T) {}
    let database = targets();
    let (mut search, batcher) = (
        Search::new(&database).start([&query()]).unwrap(),
        Search::new(&database).batcher().unwrap(),
    );
    has_all(&search);
    has_all(&batcher);
    let rounds = std::panic::catch_unwind(move || search.finish()).unwrap();
    assert_eq!(rounds.unwrap().len(), 1);
}
