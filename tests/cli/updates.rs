//! `--update`: a finished run in a new release of its database.

use std::collections::BTreeSet;

use crate::support::Scratch;
use crate::{project, snapshot};

/// The project, with an earlier release in `old.fa` that has another order and no id ending in 2.
fn releases() -> Scratch {
    let scratch = project();
    let database = scratch.read("db.fa");
    let old = database
        .split('>')
        .rev()
        .filter(|it| !it.is_empty() && !it.contains("2\n"));
    scratch.write("old.fa", String::from_iter(old.map(|it| format!(">{it}"))));
    scratch
}

/// The query and the target of the lines whose last column is `mark`, or of all lines.
fn pairs<'a>(table: &'a str, mark: Option<&str>) -> BTreeSet<Vec<&'a str>> {
    let lines = table
        .lines()
        .filter(|line| mark.is_none() || line.rsplit('\t').next() == mark);
    lines
        .map(|line| line.split('\t').take(2).collect())
        .collect()
}

#[test]
fn an_update_is_the_same_search_anew_with_the_new_hits_marked() {
    let scratch = releases();
    scratch.write("ids", "a3\nb1\n");
    let flags = "-q q.fa --rounds 2 --inclusion 1e-6 --exclude-ids ids --write pssm";
    // What is new must not depend on how much of the earlier run was shown.
    let earlier = format!("search -d old.fa {flags} --out-dir old");
    scratch.psifer(&format!("{earlier} --max-hits 1")).ok();
    let old = scratch.psifer(&format!("{earlier} --resume")).ok();
    let fresh = scratch
        .psifer(&format!("search -d db.psdb {flags} --out-dir fresh"))
        .ok();

    let update = "search --update old -d db.psdb --out-dir new --write pssm";
    let run = scratch.psifer(update);
    run.fails(0, "reported hits are new since the earlier run");
    let table = run.ok();
    let unmarked = table.lines().map(|line| line.rsplit_once('\t').unwrap().0);
    assert!(unmarked.eq(fresh.lines()));
    assert_eq!(scratch.read("new/a.pssm"), scratch.read("fresh/a.pssm"));
    let new = pairs(&table, Some("1"));
    assert_eq!(new, &pairs(&fresh, None) - &pairs(&old, None));
    assert!(new.contains(&vec!["a", "a2"]) && !pairs(&table, Some("0")).is_empty());

    let saved = snapshot(&scratch, "new");
    assert_eq!(scratch.psifer(&format!("{update} --resume")).ok(), table);
    assert_eq!(snapshot(&scratch, "new"), saved);
    let again = scratch
        .psifer("search --update new/c.ckpt new/a.ckpt -d db.psdb --evalue 1000")
        .ok();
    assert!(
        again.starts_with("c\t") && pairs(&again, Some("1")).is_empty(),
        "{again}"
    );
}

#[test]
fn hits_that_the_depth_kept_from_being_scored_are_not_new() {
    let scratch = project();
    let search = |flags: &str| scratch.psifer(&format!("search -d db.psdb {flags}")).ok();
    search("-q q.fa --max-depth 2 --max-hits 1 --out-dir run");
    let table = search("--update run");
    assert!(pairs(&table, Some("0")).len() > 20 && pairs(&table, Some("1")).is_empty());
}

#[test]
fn a_run_from_a_profile_and_a_run_in_a_library_are_updated_too() {
    let scratch = releases();
    let search = |flags: &str| scratch.psifer(&format!("search {flags}")).ok();
    search("-q q.fa -d old.fa --rounds 1 --out-dir start");
    search("--profile start/a.ckpt -d old.fa --out-dir run");
    let fresh = search("--profile start/a.ckpt -d db.psdb");
    assert_eq!(search("--update run -d db.psdb --format table"), fresh);

    let query = "fixtures/formats/query.fa";
    scratch
        .psifer("makedb --profiles start/a.ckpt -o old.psdb")
        .ok();
    let families = "start/a.ckpt fixtures/formats/v1.ckpt";
    scratch
        .psifer(&format!("makedb --profiles {families} -o new.psdb"))
        .ok();
    search(&format!("-q {query} -d old.psdb --out-dir folds"));
    let table = search("--update folds -d new.psdb --format 6,sacc,new");
    assert!(table.starts_with("P0A9X9\t1\n"), "{table}");
}

#[test]
fn the_checkpoints_of_earlier_releases_are_updated_by_their_included_hits() {
    let scratch = Scratch::new();
    for name in ["v1", "v1-forward", "v1-two-rounds"] {
        let flags = "-d fixtures/formats/v1.psdb --format 6,sacc,included,new";
        let run = scratch.psifer(&format!(
            "search --update fixtures/formats/{name}.ckpt {flags}"
        ));
        run.fails(0, "names only the included hits");
        assert!(
            run.stdout.contains("\t1\t0\n") && !run.stdout.contains("\t1\t1\n"),
            "{name}"
        );
    }
}

#[test]
fn what_an_update_cannot_keep_or_would_overwrite_is_refused() {
    let scratch = releases();
    scratch
        .psifer("search -q q.fa -d old.fa --out-dir old")
        .ok();
    scratch.psifer("profile old/a.ckpt -o bare.ckpt").ok();
    let taxa = "-d fixtures/taxonomy/uniprot.fa --taxa 9606";
    (scratch.psifer(&format!(
        "search -q fixtures/taxonomy/query.fa {taxa} --out-dir human"
    )))
    .ok();
    scratch
        .psifer(&format!("search --update human {taxa}"))
        .ok();
    let saved = snapshot(&scratch, "old");
    for (flags, code, cause) in [
        ("--update old --inclusion 1", 2, "cannot be used with"),
        ("--update old --method forward", 2, "cannot be used with"),
        ("--update old --range 1-9", 2, "cannot be used with"),
        ("--update old --out-dir old --resume", 2, "old/a.ckpt"),
        ("--update bare.ckpt", 2, "no finished round"),
        ("--update q.fa", 1, "q.fa"),
        ("--update fixtures/demo", 1, "no checkpoint"),
        ("--update human", 2, "the run had --taxa 9606"),
        ("-q q.fa --out-dir old --resume", 2, "--update repeats"),
    ] {
        (scratch.psifer(&format!("search -d db.psdb {flags}"))).fails(code, cause);
    }
    assert_eq!(snapshot(&scratch, "old"), saved);
}

#[test]
fn a_profile_says_which_flags_of_its_run_it_leaves_behind() {
    let scratch = project();
    scratch.write("ids", "a3\n");
    let flags = "-d db.psdb --rounds 1 --inclusion 1e-6 --exclude-ids ids";
    scratch
        .psifer(&format!("search -q q.fa {flags} --out-dir run"))
        .ok();
    let search = "search --profile run/a.ckpt run/b.ckpt";
    let warnings = scratch
        .psifer(&format!("{search} -d db.psdb --rounds 1"))
        .stderr;
    assert_eq!(
        warnings
            .matches("not keep the --inclusion, --exclude-ids of")
            .count(),
        1
    );
    assert!(
        !scratch
            .psifer(&format!("{search} {flags}"))
            .stderr
            .contains("warning")
    );
}
