//! Each flag has its effect, or is refused.

use crate::support::{PSIFER, Run, Scratch};
use crate::{SEARCH, column, project, query};

#[test]
fn every_setting_changes_the_result() {
    let scratch = project();
    // SEG needs something to mask.
    for file in ["q.fa", "db.fa"] {
        scratch.write(
            file,
            scratch.read(file).replace("\n>", "QQQQQQQQQQQQQQQ\n>"),
        );
    }
    for (method, own) in [
        ("forward", "--max-hits 2"),
        ("psiblast", "--composition off"),
    ] {
        let search = |flags: &str| {
            let line = format!("search -q q.fa -d db.fa --rounds 2 --method {method} {flags}");
            scratch.psifer(&line).ok()
        };
        let plain = search("");
        for flags in [
            own,
            "--inclusion 1e-20",
            "--max-depth 2",
            "--dbsize 1000000000",
            "--seg",
            "--matrix PAM70",
            "--gap-open 9 --gap-extend 2",
            "--ungapped",
            "--pseudocounts average-score",
        ] {
            assert!(search(flags) != plain, "{method} ignores {flags}");
        }
    }
}

#[test]
fn reporting_limits_hold() {
    let scratch = project();
    let search = |flags| scratch.psifer(&format!("{SEARCH} {flags}")).ok();
    assert_eq!(column(&search("--max-hits 2"), 1).len(), 6);
    let strict = search("--evalue 1e-9");
    let evalues = column(&strict, 10);
    assert!(!evalues.is_empty() && evalues.iter().all(|e| e.parse::<f64>().unwrap() <= 1e-9));
    assert_eq!(
        column(&search("--rounds 2 --format table,round"), 0),
        ["2"].into()
    );
    assert_eq!(
        column(&search("--rounds 2 --format table,round --all-rounds"), 0),
        ["1", "2"].into()
    );
}

#[test]
fn senseless_flags_are_refused() {
    let scratch = project();
    for (flags, cause) in [
        ("--composition off", "--method psiblast"),
        ("--write pssm", "--out-dir"),
        ("--resume", "--out-dir"),
        ("--profile q.fa", "--query"),
        ("--evalue -1", "positive"),
        ("--inclusion nan", "positive"),
        ("--threads 0", "--threads"),
        ("--max-hits 0", "--max-hits"),
        ("--shard 0/2", "from 1 to N"),
        ("--shard 3/2", "from 1 to N"),
        ("--format table,nonsense", "nonsense"),
    ] {
        scratch.psifer(&format!("{SEARCH} {flags}")).fails(2, cause);
    }
    scratch
        .psifer("search -q - -d -")
        .fails(2, "standard input");
    scratch
        .psifer("search -q - -d db.psdb --shard 1/2")
        .fails(2, "pipe");
    scratch
        .psifer("search -q none.fa -d db.psdb")
        .fails(1, "none.fa");
    scratch.psifer("search -q q.fa -d none").fails(3, "none");
}

#[test]
fn each_round_gets_a_plain_line_unless_the_run_is_quiet() {
    let scratch = project();
    let log = scratch.psifer(&format!("{SEARCH} --rounds 2")).stderr;
    let rounds = log
        .lines()
        .filter(|line| line.contains(" hits, ") && line.contains(" included"));
    assert!(
        rounds.count() == 6 && !log.contains(['\x1b', '\r']),
        "{log}"
    );
    assert_eq!(scratch.psifer(&format!("{SEARCH} --quiet")).stderr, "");
}

#[test]
fn no_color_is_honoured() {
    let scratch = Scratch::new();
    let help = |no_color| {
        let mut command = scratch.command(PSIFER);
        command
            .args(["search", "--help"])
            .env("CLICOLOR_FORCE", "1");
        Run::of(command.env("NO_COLOR", no_color)).ok()
    };
    assert!(help("").contains('\x1b') && !help("1").contains('\x1b'));
}

#[test]
fn completions_and_the_manual_know_the_flags() {
    let scratch = Scratch::new();
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            scratch
                .psifer(&format!("completions {shell}"))
                .ok()
                .contains("exclude-ids")
        );
    }
    let page = scratch.psifer("man").ok();
    assert!(page.contains(".SH \"PSIFER MAKEDB\"") && page.contains("exclude\\-ids"));
}

#[test]
fn info_describes_databases_and_checkpoints() {
    let scratch = project();
    let has = |file: &str, fact: &str| {
        let info = scratch.psifer(&format!("info {file}")).ok();
        let mut lines = info.lines();
        assert!(
            lines.any(|line| line.split_whitespace().eq(fact.split(' '))),
            "{fact} in {info}"
        );
    };
    has("db.psdb", "sequences 120");
    has("db.fa", "residues 7600");
    scratch
        .psifer(&format!(
            "{SEARCH} --rounds 2 --matrix PAM70 --pseudocounts position-based --out-dir run"
        ))
        .ok();
    std::fs::rename(scratch.path("run/b.ckpt"), scratch.path("renamed")).unwrap();
    for fact in [
        "length 80",
        "rounds 2",
        "matrix PAM70",
        "pseudocounts position-based per-residue 5.0",
    ] {
        has("renamed", fact);
    }
}

#[test]
fn a_profile_that_has_left_its_query_gets_a_warning() {
    let scratch = project();
    assert!(
        !scratch
            .psifer(&format!("{SEARCH} --rounds 2"))
            .stderr
            .contains("drift")
    );
    // The query `a`, at the head of an alignment of another family.
    let database = scratch.read("db.fa");
    let strangers = database.lines().filter(|line| line.len() == 80).take(12);
    let rows: String = strangers
        .map(|row| format!(">b\n{}\n", &row[..60]))
        .collect();
    scratch.write("mixed.afa", query(&scratch, 0) + &rows);
    let others: String = (1..=40).map(|number| format!("a{number}\n")).collect();
    scratch.write("family.txt", others);
    let flags = "--method psiblast --weights none --rounds 5 --exclude-ids family.txt";
    let run = scratch.psifer(&format!("search --profile mixed.afa -d db.psdb {flags}"));
    run.fails(0, "warning: a: the profile drifted");
}
