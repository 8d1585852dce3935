//! What the search of a library finds, and what it does not depend on.

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use crate::support::{PSIFER, Run, Scratch};
use crate::{QUERIES, SEQUENCES, SRC, project, records, rows};

const DEMO: &str = "fixtures/demo/database.fa";

/// Each assignment's target, and its first and last residue in the query.
fn domains(scratch: &Scratch, arguments: &str) -> Vec<(String, u32, u32)> {
    let format = "--format domains,sseqid,qstart,qend";
    let table = scratch.psifer(&format!("search {arguments} {format}")).ok();
    let domain = |row: &Vec<&str>| {
        (
            row[0].into(),
            row[1].parse().unwrap(),
            row[2].parse().unwrap(),
        )
    };
    rows(&table).iter().map(domain).collect()
}

#[test]
fn each_domain_of_src_is_assigned_where_swiss_prot_has_it() {
    let scratch = project();
    let annotated = [("SH3", 84, 145), ("SH2", 151, 248), ("kinase", 270, 523)];
    for route in [
        "-d folds.psdb".to_owned(),
        format!("-d {DEMO} --library folds.psdb"),
    ] {
        let found = domains(&scratch, &format!("-q {SRC} {route} --max-hits 3"));
        assert_eq!(found.len(), 3, "{found:?}");
        for ((id, start, end), (name, first, last)) in found.into_iter().zip(annotated) {
            assert!(
                id == name && start.abs_diff(first) <= 12 && end.abs_diff(last) <= 12,
                "{id} {start} {end}"
            );
        }
    }
}

#[test]
fn each_copy_of_a_repeat_is_assigned() {
    let found = domains(&project(), "-q fixtures/cases/tandem.fa -d folds.psdb");
    let [(first, _, end), (second, start, _)] = &found[..] else {
        panic!("{found:?}");
    };
    assert!(
        first == "myoglobin" && second == first && end.abs_diff(147) < 8 && start.abs_diff(148) < 8
    );
}

#[test]
fn one_command_gives_what_two_do_and_profiles_beat_sequences() {
    let scratch = project();
    let search = |arguments: &str| scratch.psifer(&format!("search {arguments}")).ok();
    let query = "-q fixtures/demo/query.fa";
    let one = search(&format!(
        "{query} -d {DEMO} --library folds.psdb --out-dir run --write fasta,a3m"
    ));
    assert_eq!(
        one,
        search("--profile run/P68871.ckpt -d folds.psdb --rounds 1")
    );
    assert!(scratch.read("run/P68871.fasta").starts_with(">myoglobin"));
    assert!(scratch.read("run/P68871.a3m").matches('>').count() > 50);
    assert_eq!(
        one,
        search(&format!(
            "{query} -d {DEMO} --library folds.psdb --out-dir run --resume"
        ))
    );

    // A plant's globin is far from an animal's.
    let evalue = |table: &str| -> f64 {
        let row = rows(table)
            .into_iter()
            .find(|row| row[1] == "leghemoglobin");
        row.unwrap()[10].parse().unwrap()
    };
    let bare = search(&format!("{query} -d folds.psdb"));
    let pairwise = search(&format!("{query} -d fixtures/library/seeds.fa --rounds 1"));
    assert!(evalue(&one).max(evalue(&bare)) < 1e-10 * evalue(&pairwise));
}

#[test]
fn threads_back_end_batch_and_report_change_no_result() {
    let scratch = project();
    let search = |arguments: &str| {
        scratch
            .psifer(&format!("search -d folds.psdb {arguments}"))
            .ok()
    };
    let all = search(&format!("-q {QUERIES} --threads 1"));
    assert_eq!(all, search(&format!("-q {QUERIES} --threads 3")));
    let mut portable = scratch.command(PSIFER);
    portable
        .env("PSIFER_SIMD", "portable")
        .args(["search", "-d", "folds.psdb", "-q", QUERIES]);
    assert_eq!(all, Run::of(&mut portable).ok());
    let alone = search("-q fixtures/demo/query.fa");
    assert!(alone.lines().count() > 2 && all.starts_with(&alone));
    let strong = |line: &&str| rows(line)[0][10].parse::<f64>().unwrap() <= 1e-4;
    let strict = search(&format!("-q {QUERIES} --evalue 1e-4"));
    assert!(all.lines().filter(strong).eq(strict.lines()));
    for _ in 0..2 {
        assert_eq!(all, search(&format!("-q {QUERIES} --out-dir run --resume")));
    }
}

#[test]
fn shuffled_queries_hit_about_as_often_as_their_evalues_say() {
    let scratch = project();
    let (rng, demo) = (&mut ChaCha8Rng::seed_from_u64(1), scratch.read(DEMO));
    let shuffled = |(title, letters): (&str, String)| {
        let mut letters = Vec::from_iter(letters.chars().take(200));
        letters.shuffle(rng);
        format!(">{title}\n{}\n", String::from_iter(letters))
    };
    scratch.write(
        "q.fa",
        String::from_iter(
            records(&demo)
                .into_iter()
                .step_by(31)
                .take(100)
                .map(shuffled),
        ),
    );
    let table = scratch
        .psifer("search -q q.fa -d folds.psdb --evalue 0.1")
        .ok();
    let evalues = Vec::from_iter(
        rows(&table)
            .iter()
            .map(|row| row[10].parse::<f64>().unwrap()),
    );
    let count = |cutoff| evalues.iter().filter(|&&it| it <= cutoff).count();
    assert!(
        count(1e-3) == 0 && count(0.01) <= 4 && (3..=25).contains(&count(0.1)),
        "{evalues:?}"
    );
}

#[test]
fn a_profile_that_has_left_its_own_sequence_is_no_sure_hit() {
    let scratch = project();
    scratch
        .psifer(&format!(
            "search -q fixtures/formats/query.fa -d {SEQUENCES} --out-dir run --write a3m"
        ))
        .ok();
    let family = scratch.read("run/P0A9X9.a3m");
    let stranger = records(&scratch.read(SRC))[0].1[300..370].to_owned();
    scratch.write("drifted.a3m", format!(">drifted\n{stranger}\n{family}"));
    scratch
        .psifer("makedb --profiles drifted.a3m run/P0A9X9.a3m -o two.psdb")
        .ok();
    let table = scratch
        .psifer("search --profile run/P0A9X9.ckpt -d two.psdb")
        .ok();
    let evalue = |id| {
        rows(&table).iter().find(|row| row[1] == id).unwrap()[10]
            .parse::<f64>()
            .unwrap()
    };
    assert!(
        evalue("P0A9X9") < 1e-20 && (1e-8..1e-3).contains(&evalue("drifted")),
        "{table}"
    );
}

#[test]
fn odd_queries_and_profiles_are_taken_for_no_fold() {
    let scratch = project();
    let odd = [
        "W".into(),
        "X".repeat(900) + "W",
        "Q".repeat(900),
        "KE".repeat(400),
        "BZJUO*W".repeat(9),
    ];
    scratch.write(
        "q.fa",
        String::from_iter(odd.iter().map(|it| format!(">odd\n{it}\n"))),
    );
    scratch.write("long.fa", format!(">long\n{}\n", odd[1..4].concat()));
    scratch
        .psifer("makedb --profiles folds.psdb long.fa -o more.psdb")
        .ok();
    let found = domains(&scratch, "-q q.fa -d more.psdb");
    assert!(found.iter().all(|it| it.0 == "long"), "{found:?}");
}

#[test]
fn flags_without_effect_are_refused() {
    let scratch = project();
    scratch.write("ids", "SH2\n");
    for flags in [
        "--method psiblast",
        "--without ends",
        "--inclusion 0.1",
        "--max-depth 9",
        "--gap-open 10 --gap-extend 1",
        "--ungapped",
        "--purge 90",
        "--all-rounds",
        "--include-ids ids",
        "--exclude-ids ids",
        "--out-dir run --write a3m",
    ] {
        let run = scratch.psifer(&format!("search -q {SRC} -d folds.psdb {flags}"));
        run.fails(2, "has no effect on the search of a library");
    }
    for (arguments, code, cause) in [
        ("search -d folds.psdb --rounds 2 -q", 2, "for one round"),
        (
            "search -d folds.psdb --library folds.psdb -q",
            2,
            "-d names the sequences",
        ),
        (
            &format!("search -d {SEQUENCES} --library {SEQUENCES} -q"),
            3,
            "this holds sequences",
        ),
        ("psiblast -db folds.psdb -query", 2, "only `psifer search`"),
    ] {
        scratch
            .psifer(&format!("{arguments} {SRC}"))
            .fails(code, cause);
    }
    scratch
        .psifer(&format!("jackhmmer {SRC} folds.psdb"))
        .fails(3, "only `psifer search`");
}

#[test]
fn the_api_searches_a_library_as_the_command_does() -> psifer::Result<()> {
    let scratch = project();
    let library = psifer::Database::open(scratch.path("folds.psdb"))?;
    let query = psifer::Profile::from_sequence(&scratch.read(SRC))?;
    let mut search = psifer::Search::new(&library).start([&query])?;
    let round = search.step()?.remove(0);
    assert!(library.is_library() && search.is_finished());
    assert_eq!(round.profile.scores(), query.scores());
    let assigned = round.hits.iter().filter(|hit| hit.alignments[0].assigned);
    let mut found = Vec::from_iter(assigned.map(|it| {
        (
            it.id.clone(),
            it.query.start as u32 + 1,
            it.query.end as u32,
        )
    }));
    found.sort_by_key(|it| it.1);
    assert_eq!(found, domains(&scratch, &format!("-q {SRC} -d folds.psdb")));
    assert!(
        psifer::Search::new(&library)
            .rounds(2)
            .start([&query])
            .is_err()
    );
    assert!(
        psifer::Search::new(&library)
            .inclusion(0.1)
            .start([&query])
            .is_err()
    );
    Ok(())
}
