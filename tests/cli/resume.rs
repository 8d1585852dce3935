//! `--resume`, and steering a resumed run.

use crate::support::Scratch;
use crate::{SEARCH, column, project, query, snapshot};

#[test]
fn a_run_in_steps_equals_a_run_in_one_go() {
    for flags in ["", "--method psiblast", "--all-rounds --format pairwise"] {
        let scratch = project();
        let run = |more: &str| {
            scratch
                .psifer(&format!("{SEARCH} {flags} --write pssm,a3m {more}"))
                .ok()
        };
        let whole = run("--out-dir whole --rounds 4");
        run("--out-dir steps --rounds 1");
        run("--out-dir steps --rounds 2 --resume");
        for _finished_or_not in 0..2 {
            assert_eq!(run("--out-dir steps --rounds 4 --resume"), whole);
            assert_eq!(snapshot(&scratch, "steps"), snapshot(&scratch, "whole"));
        }
    }
}

#[test]
fn finished_rounds_are_not_searched_again() {
    let scratch = project();
    scratch
        .psifer(&format!("{SEARCH} --out-dir run --rounds 2"))
        .ok();
    let log = scratch
        .psifer(&format!("{SEARCH} --out-dir run --resume"))
        .stderr;
    assert!(log.contains("round 3") && !log.contains("round 1"), "{log}");
}

#[test]
fn checkpoints_with_the_keys_of_0_2_open_whole_and_resume() {
    const FILES: &str = "fixtures/formats";
    for (name, flags) in [
        ("v1-exported", "--sensitivity fast"),
        ("v1-blended", "--sensitivity high --pseudocounts blended"),
    ] {
        let scratch = Scratch::new();
        let checkpoint = format!("{FILES}/{name}.ckpt");
        let pssm = scratch.psifer(&format!("profile {checkpoint}")).ok();
        assert_eq!(pssm, scratch.read(&format!("{FILES}/{name}.pssm")));

        std::fs::create_dir(scratch.path("run")).unwrap();
        scratch.write("run/P0A9X9.ckpt", scratch.bytes(&checkpoint));
        let resume =
            format!("search -q {FILES}/query.fa -d {FILES}/v1.psdb --out-dir run --resume");
        scratch.psifer(&resume).fails(2, "sensitivity: then");
        let run = scratch.psifer(&format!("{resume} {flags}"));
        let log = &run.stderr;
        assert!(log.contains("round 2") && !log.contains("round 1"), "{log}");
        assert!(column(&run.ok(), 1).len() > 5);
    }
}

#[test]
fn a_command_that_resumed_a_checkpoint_of_0_2_gives_what_a_new_search_does() {
    let search = "search -q fixtures/formats/query.fa -d fixtures/formats/v1.psdb --out-dir";
    for (name, flags) in [("v1-exported", "--sensitivity fast"), ("v1-two-rounds", "")] {
        let scratch = Scratch::new();
        let old = scratch.bytes(&format!("fixtures/formats/{name}.ckpt"));
        for folder in ["run", "kept"] {
            std::fs::create_dir(scratch.path(folder)).unwrap();
            scratch.write(&format!("{folder}/P0A9X9.ckpt"), &old);
        }
        let resumed = scratch.psifer(&format!("{search} run --resume {flags}"));
        assert_eq!(
            resumed.ok(),
            scratch.psifer(&format!("{search} new {flags}")).ok()
        );
        assert_eq!(snapshot(&scratch, "run"), snapshot(&scratch, "new"));

        let old_defaults = "--inclusion 1 --weights global";
        let kept = scratch.psifer(&format!("{search} kept --resume {flags} {old_defaults}"));
        assert!(!kept.stderr.contains("repeating"), "{}", kept.stderr);
        kept.ok();
    }
}

#[test]
fn an_old_search_from_an_alignment_starts_again_with_todays_weights() {
    let scratch = Scratch::new();
    let search = |start: &str, flags: &str| {
        scratch.psifer(&format!(
            "search --profile {start} -d fixtures/formats/v1.psdb {flags}"
        ))
    };
    let (family, new) = ("fixtures/input/family.afa", "--out-dir new");
    let expected = search(family, new).ok();
    let name = snapshot(&scratch, "new").into_keys().next().unwrap();
    std::fs::create_dir(scratch.path("run")).unwrap();
    scratch.write(
        &format!("run/{name}"),
        scratch.bytes("fixtures/formats/v1-alignment.ckpt"),
    );

    let rows = scratch.read(family);
    scratch.write("fewer.afa", &rows[..rows.rfind('>').unwrap()]);
    search("fewer.afa", "--out-dir run --resume").fails(2, "started from another profile");
    assert_eq!(search(family, "--out-dir run --resume").ok(), expected);
    assert_eq!(snapshot(&scratch, "run"), snapshot(&scratch, "new"));
}

#[test]
fn only_an_old_checkpoints_settings_pass_for_defaults() {
    let scratch = project();
    let search = format!("{SEARCH} --out-dir run --rounds 1");
    scratch.psifer(&format!("{search} --inclusion 1")).ok();
    (scratch.psifer(&format!("{search} --resume"))).fails(2, "inclusion: then 1.0, now 0.002");
}

#[test]
fn rounds_0_goes_on_to_convergence() {
    let scratch = project();
    let run = scratch.psifer(&format!("{SEARCH} --rounds 0 --out-dir run"));
    assert_eq!(run.stderr.matches("converged").count(), 3, "{}", run.stderr);
    let again = scratch.psifer(&format!("{SEARCH} --rounds 0 --out-dir run --resume"));
    assert_eq!(again.ok(), run.ok());
}

#[test]
fn refusals_say_why_and_change_nothing() {
    let scratch = project();
    scratch
        .psifer(&format!(
            "{SEARCH} --out-dir run --rounds 2 --inclusion 0.01"
        ))
        .ok();
    scratch
        .psifer(&format!("{SEARCH} --out-dir other --rounds 1"))
        .ok();
    let before = snapshot(&scratch, "run");
    scratch.write("more.fa", scratch.read("db.fa") + ">extra\nMKWL\n");
    scratch.write("changed.fa", query(&scratch, 0) + "W\n");
    let same = "-q q.fa -d db.psdb --inclusion 0.01";
    for (flags, cause) in [
        (
            "-q q.fa -d db.psdb --inclusion 0.5".into(),
            "inclusion: then 0.01, now 0.5",
        ),
        (
            format!("{same} --matrix PAM70"),
            "matrix: then BLOSUM62, now PAM70",
        ),
        (
            format!("{same} --method psiblast"),
            "method: then forward, now psiblast",
        ),
        (format!("{same} --dbsize 99"), "dbsize"),
        (format!("{same} --exhaustive"), "exhaustive"),
        (format!("{same} --seg"), "seg"),
        (format!("{same} --max-depth 3"), "max-depth"),
        (format!("{same} --purge 51"), "now 51"),
        (format!("{same} --rounds 1"), "finished 2 rounds"),
        (same.replace("db.psdb", "more.fa"), "the database differs"),
        (same.replace("q.fa", "changed.fa"), "another query"),
        (
            same.replace("-q q.fa", "--profile other/a.ckpt"),
            "another profile",
        ),
        (
            same.replace("-q q.fa", "--profile run/a.ckpt"),
            "also an input",
        ),
    ] {
        scratch
            .psifer(&format!("search {flags} --out-dir run --resume"))
            .fails(2, cause);
    }
    scratch
        .psifer(&format!("search {same} --out-dir run"))
        .fails(2, "--resume");
    assert_eq!(snapshot(&scratch, "run"), before);

    // A database is known by its content.
    let moved = same.replace("db.psdb", "db.fa");
    scratch
        .psifer(&format!("search {moved} --out-dir run --resume"))
        .ok();
}

/// Searches with `a` alone, and gives the ids in the alignment of its latest profile.
fn steer(scratch: &Scratch, flags: &str) -> Vec<String> {
    scratch.write("q.fa", query(scratch, 0));
    scratch
        .psifer(&format!(
            "{SEARCH} --out-dir run --write a3m --resume {flags}"
        ))
        .ok();
    let alignment = scratch.read("run/a.a3m");
    let ids = alignment
        .lines()
        .filter_map(|line| line.strip_prefix('>')?.split([' ', '/']).next());
    ids.map(str::to_owned).collect()
}

#[test]
fn an_excluded_hit_stays_out_until_the_list_is_cleared() {
    let scratch = project();
    let a2 = "a2".to_owned();
    scratch.write("out.txt", "# contaminant\r\n>a2 and its title\r\n");
    scratch.write("none.txt", "");
    assert!(steer(&scratch, "--rounds 1").contains(&a2));
    assert!(!steer(&scratch, "--rounds 1 --exclude-ids out.txt").contains(&a2));
    let info = scratch.psifer("info run/a.ckpt").ok();
    assert!(
        info.lines()
            .any(|line| line.split_whitespace().eq(["exclude-ids", "a2"]))
    );
    assert!(!steer(&scratch, "--rounds 2").contains(&a2));
    assert!(steer(&scratch, "--rounds 3 --exclude-ids none.txt").contains(&a2));
}

#[test]
fn steering_on_resume_equals_steering_from_the_start() {
    let [early, late] = [project(), project()];
    steer(&late, "--rounds 1");
    for scratch in [&early, &late] {
        scratch.write("out.txt", "a2\na3\n");
        steer(scratch, "--rounds 2 --exclude-ids out.txt");
    }
    assert_eq!(snapshot(&early, "run"), snapshot(&late, "run"));
}

#[test]
fn a_weak_hit_can_be_forced_in() {
    let scratch = project();
    let strict = "--rounds 1 --inclusion 1e-15";
    let included = steer(&scratch, strict);
    let table = scratch.psifer(&format!("{SEARCH} {strict}")).ok();
    let mut hits = column(&table, 1).into_iter().map(str::to_owned);
    let weak = hits.find(|id| !included.contains(id)).unwrap();
    scratch.write("in.txt", &weak);
    assert!(steer(&scratch, &format!("{strict} --include-ids in.txt")).contains(&weak));
}

#[test]
fn senseless_lists_are_pointed_out() {
    let scratch = project();
    scratch.write("ids.txt", "a1\ntypo\n");
    let run = scratch.psifer(&format!("{SEARCH} --rounds 1 --exclude-ids ids.txt"));
    run.fails(0, "such as typo");
    let both = format!("{SEARCH} --include-ids ids.txt --exclude-ids ids.txt");
    scratch.psifer(&both).fails(2, "a1 is in both");
}
