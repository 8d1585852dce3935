//! Signals, full disks, closed pipes and other runs.

use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::support::{PSIFER, Run, Scratch};
use crate::{SEARCH, project, query, snapshot};

fn spawn(scratch: &Scratch, arguments: &str) -> Child {
    let mut command = scratch.command(PSIFER);
    command.args(arguments.split_whitespace());
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command.spawn().unwrap()
}

/// A run that has read `fasta` from its standard input, and waits for more.
fn stalled(scratch: &Scratch, arguments: &str, fasta: &str) -> Child {
    let mut child = spawn(scratch, arguments);
    // Far more than a pipe and the reader's buffers hold, so the write ends only when the run
    // has asked for the record after `fasta`.
    let padding = format!(">empty\n{}", ";\n".repeat(1 << 20));
    let stdin = child.stdin.as_mut().unwrap();
    stdin
        .write_all((fasta.to_owned() + &padding).as_bytes())
        .unwrap();
    child
}

fn stdout_of(child: Child) -> String {
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_run_killed_at_any_point_resumes_to_the_same_bytes() {
    let scratch = project();
    scratch.write("q.fa", query(&scratch, 0) + &query(&scratch, 2));
    let line = |rounds| {
        format!(
            "{SEARCH} --threads 2 --rounds {rounds} --out-dir run --write pssm,a3m -o run/hits.tsv"
        )
    };
    let mut whole_files = BTreeSet::new();
    let mut finished = Default::default();
    for rounds in 1..=3 {
        scratch.psifer(&line(rounds)).ok();
        finished = snapshot(&scratch, "run");
        whole_files.extend(
            finished
                .clone()
                .into_iter()
                .filter(|(name, _)| rounds == 3 || name.ends_with(".ckpt")),
        );
        fs::remove_dir_all(scratch.path("run")).unwrap();
    }

    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let mut remains = BTreeSet::new();
    for point in 0..100 {
        // A point is a number of finished rounds and a delay, so that it suits any machine.
        let mut child = spawn(&scratch, &line(3));
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        log.by_ref().take(rng.random_range(0..=6)).for_each(drop);
        sleep(Duration::from_micros(rng.random_range(0..8000)));
        child.kill().unwrap();
        child.wait().unwrap();

        let mut left = snapshot(&scratch, "run");
        left.retain(|name, _| !name.starts_with('.'));
        for file in left.clone() {
            assert!(
                whole_files.contains(&file),
                "point {point}: {file:?} is partial"
            );
        }
        remains.insert(left);
        scratch.psifer(&(line(3) + " --resume")).ok();
        assert_eq!(snapshot(&scratch, "run"), finished, "point {point}");
        fs::remove_dir_all(scratch.path("run")).unwrap();
    }
    assert!(
        remains.len() >= 4,
        "the points all fell in the same few places"
    );
}

#[test]
fn a_killed_makedb_leaves_the_earlier_database() {
    let scratch = project();
    let before = scratch.psifer("info db.psdb --verify").ok();
    let mut child = stalled(&scratch, "makedb - -o db.psdb", &scratch.read("q.fa"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(scratch.psifer("info db.psdb --verify").ok(), before);
    scratch.psifer("makedb q.fa -o db.psdb").ok();
    assert!(!scratch.path(".db.psdb.partial").exists());
}

#[test]
fn ctrl_c_leaves_earlier_files_and_no_litter() {
    // A child would inherit an ignored SIGINT, but not a handled one.
    ctrlc::set_handler(|| std::process::exit(130)).unwrap();
    let scratch = project();
    let flags = "-d db.psdb --out-dir run -o run/hits.tsv --resume";
    scratch
        .psifer(&format!("search -q q.fa {flags} --rounds 1"))
        .ok();
    let before = snapshot(&scratch, "run");
    let mut child = stalled(
        &scratch,
        &format!("search -q - {flags}"),
        &scratch.read("q.fa"),
    );
    let _open_input = child.stdin.take();
    assert_ne!(snapshot(&scratch, "run"), before);
    Run::of(
        scratch
            .command("sh")
            .args(["-c", &format!("kill -INT {}", child.id())]),
    )
    .ok();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(snapshot(&scratch, "run"), before);
}

#[test]
fn a_full_disk_leaves_earlier_files_whole() {
    let scratch = project();
    let whole = scratch.psifer(&format!("{SEARCH} --out-dir whole")).ok();
    scratch
        .psifer(&format!("{SEARCH} --out-dir run --rounds 1"))
        .ok();
    let (checkpoints, database) = (
        snapshot(&scratch, "run"),
        scratch.psifer("info db.psdb --verify").ok(),
    );
    let resume = format!("{SEARCH} --out-dir run --resume");
    for line in [resume.as_str(), "makedb db.fa q.fa -o db.psdb"] {
        // A limit on file size fails a write part-way, as a full disk does.
        let script = format!("trap '' XFSZ; ulimit -f 4; exec \"$0\" {line}");
        Run::of(scratch.command("sh").args(["-c", &script, PSIFER])).fails(4, "File too large");
    }
    assert_eq!(snapshot(&scratch, "run"), checkpoints);
    assert_eq!(scratch.psifer("info db.psdb --verify").ok(), database);
    assert_eq!(scratch.psifer(&resume).ok(), whole);
}

#[cfg(target_os = "linux")]
#[test]
fn a_report_that_does_not_fit_is_an_error() {
    project()
        .psifer(&format!("{SEARCH} -o /dev/full"))
        .fails(4, "No space left");
}

#[test]
fn two_runs_share_a_folder_but_not_a_query() {
    let scratch = project();
    scratch.psifer(&format!("{SEARCH} --out-dir whole")).ok();
    let first_two = query(&scratch, 0) + &query(&scratch, 1);
    let first = stalled(&scratch, "search -q - -d db.psdb --out-dir run", &first_two);
    for resume in ["", "--resume"] {
        scratch
            .psifer(&format!("{SEARCH} --out-dir run {resume}"))
            .fails(4, "another run");
    }
    scratch.write("c.fa", query(&scratch, 2));
    scratch
        .psifer("search -q c.fa -d db.psdb --out-dir run")
        .ok();
    stdout_of(first);
    assert_eq!(snapshot(&scratch, "run"), snapshot(&scratch, "whole"));
}

#[test]
fn rebuilding_a_database_does_a_running_search_no_harm() {
    let scratch = project();
    let expected = scratch.psifer(SEARCH).ok();
    let search = stalled(&scratch, "search -q - -d db.psdb", &scratch.read("q.fa"));
    scratch.psifer("makedb q.fa -o db.psdb").ok();
    assert_eq!(stdout_of(search), expected);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let scratch = project();
    let mut child = stalled(
        &scratch,
        "search -q - -d db.psdb --quiet",
        &scratch.read("q.fa"),
    );
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), output.stderr),
        (Some(141), Vec::new())
    );
}

#[test]
fn an_unwritable_output_fails_before_the_search() {
    let scratch = project();
    fs::create_dir_all(scratch.path("run/c.pssm")).unwrap();
    for (flags, name) in [
        ("-o missing/hits.tsv", "missing/hits.tsv"),
        ("-o run", "run"),
        ("-o new/", "new/"),
        ("--out-dir db.fa/run", "db.fa/run"),
        ("--out-dir run --write pssm", "c.pssm"),
    ] {
        let run = scratch.psifer(&format!("{SEARCH} {flags}"));
        run.fails(4, name);
        assert!(!run.stderr.contains("round"), "{}", run.stderr);
    }
}

#[test]
fn an_input_is_never_an_output() {
    let scratch = project();
    let queries = scratch.read("q.fa");
    fs::hard_link(scratch.path("q.fa"), scratch.path("a.a3m")).unwrap();
    scratch.write("ids.txt", "a1");
    for flags in [
        "-o q.fa",
        "-o ./db.psdb",
        "-o a.a3m",
        "--out-dir . --write a3m",
        "--exclude-ids ids.txt -o ids.txt",
    ] {
        scratch
            .psifer(&format!("{SEARCH} {flags}"))
            .fails(2, "also an input");
    }
    assert_eq!(scratch.read("q.fa"), queries);
}
