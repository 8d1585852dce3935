//! psifer in the place of NCBI's programs, and its files in the hands of other tools.

#[path = "../support/mod.rs"]
mod support;

mod blastpgp;
mod filters;
mod golden;
mod ids;
mod layouts;
mod lists;
mod peers;
mod pipelines;
mod profiles;
mod psiblast;
mod titles;

use std::fs;
use std::path::Path;

use support::{PSIFER, Run, Scratch};

/// A scratch folder that holds a copy of `fixtures/ncbi`.
fn workspace() -> Scratch {
    let scratch = Scratch::new();
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/ncbi");
    for file in fs::read_dir(fixtures).unwrap().map(Result::unwrap) {
        scratch.write(
            file.file_name().to_str().unwrap(),
            fs::read(file.path()).unwrap(),
        );
    }
    scratch
}

/// Runs a command line, in which double quotes join words and `psifer` is the program under test.
#[track_caller]
fn run(scratch: &Scratch, line: &str) -> Run {
    let mut words = Vec::new();
    for (part, is_quoted) in line.split('"').zip([false, true].into_iter().cycle()) {
        match is_quoted {
            true => words.push(part),
            false => words.extend(part.split_whitespace()),
        }
    }
    let program = if words[0] == "psifer" {
        PSIFER
    } else {
        words[0]
    };
    Run::of(scratch.command(program).args(&words[1..]))
}

/// Asserts that NCBI's psiblast and ours print the same, and something. Gives that.
#[track_caller]
fn assert_same(scratch: &Scratch, flags: &str) -> String {
    let theirs = run(scratch, &format!("psiblast {flags}")).ok();
    let ours = run(scratch, &format!("psifer psiblast {flags}")).ok();
    assert!(
        ours == theirs && !ours.is_empty(),
        "{flags}\npsiblast:\n{theirs}\npsifer:\n{ours}"
    );
    ours
}

/// One column of a table's rows, which skips comments and the note of convergence.
fn column(table: &str, place: usize) -> Vec<&str> {
    let rows = table.lines().filter(|line| line.contains('\t'));
    rows.map(|row| row.split('\t').nth(place).unwrap())
        .collect()
}

/// The residues of a file's first FASTA record.
fn residues(fasta: &str) -> String {
    fasta
        .lines()
        .skip(1)
        .take_while(|line| !line.starts_with('>'))
        .collect()
}
