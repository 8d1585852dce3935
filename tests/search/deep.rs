//! Families that are far larger than a profile's depth.

use crate::support::Scratch;
use crate::{fasta, mutant, random_protein, rows};

#[test]
fn a_deep_family_is_sampled_but_its_closest_members_are_reported() {
    let scratch = Scratch::new();
    let query = random_protein(1, 200);
    scratch.write("q.fa", format!(">q\n{query}\n"));
    let far = fasta("far", (0..5000).map(|seed| mutant(&query, seed, 0.55)));
    scratch.write(
        "d.fa",
        far + &fasta("near", (0..20).map(|seed| mutant(&query, seed, 0.1))),
    );
    let search =
        |flags: &str| scratch.psifer(&format!("search -q q.fa -d d.fa --max-depth 100 {flags}"));
    let run = search("--rounds 2 --max-hits 20 --out-dir run");
    for cut in ["maximum depth of 100 leaves", "maximum of 20 hits leaves"] {
        assert_eq!(run.stderr.matches(cut).count(), 1, "{}", run.stderr);
    }
    let included = (run.stderr.lines().filter(|line| line.contains("round")))
        .map(|line| line.split(' ').nth(7).unwrap().parse::<u32>().unwrap());
    assert!(
        included.clone().count() == 2 && included.max() <= Some(220),
        "{}",
        run.stderr
    );
    let table = run.ok();
    assert!(
        rows(&table).len() == 20 && rows(&table).iter().all(|row| row[1].starts_with("near")),
        "{table}"
    );

    let resumed = search("--max-hits 3000 --out-dir run --resume").ok();
    assert_eq!(resumed, search("--max-hits 3000").ok());
    assert!(rows(&resumed).len() >= 3000);
}

#[test]
fn a_deep_family_leaves_room_for_the_next_domain() {
    let scratch = Scratch::new();
    let [first, second] = [1, 2].map(|seed| random_protein(seed, 120));
    scratch.write("q.fa", format!(">q\n{first}{second}\n"));
    // Both families lie between positions 100 and 200, or nearly, and the deep one scores higher.
    let crowd = (0..1500).map(|seed| mutant(&first[88..], seed, 0.05));
    let others = (0..20).map(|seed| mutant(&second[..26], seed, 0.05));
    scratch.write("d.fa", fasta("crowd", crowd) + &fasta("other", others));
    let flags = "--max-depth 100 --rounds 1 --out-dir run --write a3m";
    scratch
        .psifer(&format!("search -q q.fa -d d.fa {flags}"))
        .ok();
    assert_eq!(scratch.read("run/q.a3m").matches(">other").count(), 20);
}

#[test]
fn a_depth_that_passes_over_chance_candidates_alone_is_no_cut() {
    let scratch = Scratch::new();
    let query = random_protein(1, 200);
    scratch.write("q.fa", format!(">q\n{query}\n"));
    let chance = fasta("chance", (2..3000).map(|seed| random_protein(seed, 200)));
    scratch.write(
        "d.fa",
        chance + &fasta("near", (0..2).map(|seed| mutant(&query, seed, 0.3))),
    );
    let run = scratch.psifer("search -q q.fa -d d.fa --max-depth 3 --out-dir run --write a3m");
    assert!(!run.stderr.contains("depth"), "{}", run.stderr);
    assert_eq!(scratch.read("run/q.a3m").matches('>').count(), 3);
}
