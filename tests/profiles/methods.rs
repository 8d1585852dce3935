//! The ways of building a profile.

use std::collections::BTreeSet;

use crate::support::Scratch;
use crate::{DEEP, SHALLOW};

const CHOICES: [&str; 26] = [
    "",
    "--purge off",
    "--purge 40",
    "--min-block 40",
    "--weights global",
    "--weights none",
    "--weights psic",
    "--weights psic --subfamilies labels",
    "--weights psic --observations psic",
    "--observations distinct",
    "--observations rows",
    "--pseudocounts constant",
    "--pseudocounts constant --prior-count 11",
    "--pseudocounts entropy",
    "--pseudocounts entropy --entropy-scale 0.081",
    "--pseudocounts entropy --entropy-exponent 0.5",
    "--pseudocounts mdl",
    "--pseudocounts odds-ratio",
    "--pseudocounts average-score",
    "--pseudocounts average-odds",
    "--pseudocounts background",
    "--pseudocounts substitution",
    "--pseudocounts substitution --prior-count 50",
    "--pseudocounts position-based",
    "--pseudocounts psic",
    "--pseudocounts dirichlet",
];

#[test]
fn every_row_of_the_pssm_is_psiblasts() {
    let scratch = Scratch::new();
    let rows = |pssm: String| {
        Vec::from_iter(
            pssm.split("\n\n")
                .next()
                .unwrap()
                .lines()
                .map(str::to_owned),
        )
    };
    for alignment in [SHALLOW, DEEP] {
        let ours = scratch.psifer(&format!("profile {alignment} --method psiblast"));
        let theirs = rows(scratch.read(&alignment.replace(".afa", ".pssm")));
        assert!(theirs.len() > 100);
        assert_eq!(rows(ours.ok()), theirs);
    }
}

#[test]
fn every_choice_changes_the_profile_and_survives_in_a_checkpoint() {
    let scratch = Scratch::new();
    scratch.write("labels", "r1 x\nr2 x\nr3 y\n");
    let mut seen = BTreeSet::new();
    for flags in CHOICES {
        let command = format!("profile {DEEP} --method psiblast {flags} -o a.pssm -o a.ckpt");
        scratch.psifer(&command).ok();
        let pssm = scratch.read("a.pssm");
        assert_eq!(scratch.psifer("profile a.ckpt").ok(), pssm, "{flags}");
        assert!(seen.insert(pssm), "{flags} changed nothing");
    }
}

#[test]
fn senseless_choices_are_refused_with_the_reason() {
    let scratch = Scratch::new();
    for (flags, cause) in [
        ("--observations psic", "need psic weights"),
        ("--subfamilies labels", "without --weights psic"),
        (
            "--pseudocounts average-odds --observations rows",
            "--observations has no effect",
        ),
        (
            "--weights none --observations rows --min-block 5",
            "--min-block has no effect",
        ),
        ("--prior-count 5", "--prior-count has no effect"),
        (
            "--pseudocounts mdl --entropy-scale 0.1",
            "without --pseudocounts entropy",
        ),
        ("--mixture prior", "without --pseudocounts dirichlet"),
        (
            "--pseudocounts constant --prior-count 0",
            "must be from 0.000001",
        ),
        ("--pseudocounts entropy --entropy-scale nan", "not NaN"),
        ("--purge 0.94", "from 1 to 100 percent"),
        ("--inclusion 0.5", "unexpected argument '--inclusion'"),
    ] {
        let command = format!("profile {SHALLOW} --method psiblast {flags}");
        scratch.psifer(&command).fails(2, cause);
    }
}

#[test]
fn a_fitted_mixture_depends_on_its_seed_alone_and_can_be_used() {
    let scratch = Scratch::new();
    let fit = |flags: &str| {
        let command = format!("mixture {DEEP} {SHALLOW} --components 3 --iterations 5 {flags}");
        scratch.psifer(&command).ok()
    };
    let numbers = |flags| fit(flags).split_once('\n').unwrap().1.to_owned();
    assert_eq!(numbers("--threads 1"), numbers("--threads 3"));
    assert_ne!(numbers(""), numbers("--seed 2"));

    fit("-o own.mix");
    let with = |flags: &str| {
        let command = format!("profile {DEEP} --pseudocounts dirichlet {flags}");
        scratch.psifer(&command).ok()
    };
    assert_ne!(with("--mixture own.mix"), with(""));
    let too_few = scratch.psifer(&format!("mixture {SHALLOW}"));
    too_few.fails(1, "--components 24 needs 480");
}
