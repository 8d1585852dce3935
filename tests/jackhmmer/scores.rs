//! Thresholds in bits, and the models of `--chkhmm`, as EVcouplings asks for them.

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use crate::support::{Run, Scratch};
use crate::{DEMO, FILES, Found, QUERY, number, search, sequences};

fn evcouplings(bits: f64) -> String {
    format!("--noali --notextw -T {bits} --domT {bits} --incT {bits} --incdomT {bits} --nobias")
}

fn hmmer(scratch: &Scratch, line: &str) -> String {
    let mut words = line.split(' ');
    Run::of(scratch.command(words.next().unwrap()).args(words)).ok()
}

#[test]
fn thresholds_in_bits_choose_the_report_the_alignment_and_the_next_profile() {
    let scratch = Scratch::new();
    let from = |found: &Found, bits| {
        found
            .targets
            .iter()
            .filter(|it| number(it, 5) >= bits)
            .count()
    };
    let all = search(&scratch, &format!("-N 1 {QUERY} {DEMO}"));
    for included in [12.0, 50.0] {
        let flags =
            format!("-T 10 --domT 70 --incT {included} --incdomT {included} --chkhmm round");
        let found = search(&scratch, &format!("-N 1 {flags} {QUERY} {DEMO}"));
        assert_eq!(found.targets.len(), from(&all, 10.0));
        assert_eq!(found.domains.len(), from(&all, 70.0));
        assert_eq!(found.ids().len(), from(&all, included));
        let run = scratch.psifer(&format!("jackhmmer -N 2 {flags} {QUERY} {DEMO}"));
        run.fails(0, &format!(" {} included\n", from(&all, included)));
    }
    assert!(from(&all, 12.0) > all.ids().len() && all.ids().len() > from(&all, 50.0));
    (scratch.psifer(&format!("jackhmmer -T 5 -E 1 {QUERY} {DEMO}"))).fails(2, "cannot be used");
}

#[test]
fn each_round_has_a_file_with_the_model_of_each_query() {
    let scratch = Scratch::new();
    scratch.write("q.fa", scratch.read(QUERY) + ">lone\nWCWHCWHHCW\n");
    search(
        &scratch,
        &format!("-N 3 --notextw --chkhmm round q.fa {DEMO}"),
    );
    let names = |round: u32| {
        let models = scratch.read(&format!("round-{round}.hmm"));
        Vec::from_iter(models.lines().filter_map(|it| it.strip_prefix("NAME  "))).join(" ")
    };
    assert!(names(1) == "P68871 lone" && names(3) == "P68871-i2");
    assert!(!scratch.path("round-4.hmm").exists());
    assert!(scratch.read("out.txt").lines().any(|line| line.len() > 150));
    let table = scratch.psifer(&format!(
        "search --profile round-3.hmm -d {DEMO} --rounds 1 --evalue 1e-3"
    ));
    assert!(table.ok().lines().count() > 90);
}

#[test]
#[ignore = "needs jackhmmer"]
fn half_a_bit_for_each_residue_gives_about_hmmers_sequences_and_scores() {
    let scratch = Scratch::new();
    let (mut counts, mut ratios) = ([0, 0], Vec::new());
    for (id, letters) in sequences(&scratch.read("fixtures/demo/queries.fa")) {
        scratch.write("q.fa", format!(">{id}\n{letters}\n"));
        let line = format!(
            "-N 2 {} q.fa {DEMO}",
            evcouplings(letters.len() as f64 / 2.0)
        );
        hmmer(&scratch, &format!("jackhmmer {FILES} {line}"));
        let both = [Found::read(&scratch), search(&scratch, &line)];
        (counts.iter_mut().zip(&both)).for_each(|(count, it)| *count += it.targets.len());
        for theirs in &both[0].targets {
            let ours = both[1].targets.iter().find(|it| it[0] == theirs[0]);
            ratios.extend(ours.map(|ours| number(ours, 5) / number(theirs, 5)));
        }
    }
    ratios.sort_by(f64::total_cmp);
    let [count, score] = [
        counts[1] as f64 / counts[0] as f64,
        ratios[ratios.len() / 2],
    ];
    assert!(
        (0.9..1.2).contains(&count) && (0.9..1.1).contains(&score),
        "{count} {score}"
    );
}

#[test]
#[ignore = "needs hmmsearch"]
fn hmmsearch_finds_the_family_with_a_model_and_gives_chance_its_due() {
    let scratch = Scratch::new();
    let ours = search(&scratch, &format!("-N 3 --chkhmm round {QUERY} {DEMO}"));
    // Reversed proteins would not do, as HMMER's own models find three times too many among them.
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let shuffled = sequences(&scratch.read(DEMO))
        .into_iter()
        .map(|(id, letters)| {
            let mut letters = Vec::from_iter(letters.chars());
            letters.shuffle(&mut random);
            format!(">{id}\n{}\n", String::from_iter(letters))
        });
    scratch.write("shuffled.fa", String::from_iter(shuffled));
    let count = |flags: String| {
        hmmer(&scratch, &format!("hmmsearch --tblout found {flags}"));
        scratch
            .read("found")
            .lines()
            .filter(|it| !it.starts_with('#'))
            .count()
    };
    assert!(10 * count(format!("-E 1e-3 round-3.hmm {DEMO}")) >= 9 * ours.ids().len());
    for round in [1, 3] {
        let by_chance = count(format!("--max -E 50 round-{round}.hmm shuffled.fa"));
        assert!(
            (25..100).contains(&by_chance),
            "{by_chance} in round {round}"
        );
    }
}
