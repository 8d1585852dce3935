//! Whole proteins: alignments that stop, repeats, and several domains.

use crate::support::Scratch;
use crate::{METHODS, fasta, mutant, random_protein, rows, sequences};

/// The rows of an A3M file without their insertions, the query's left out.
fn columns(a3m: &str) -> Vec<String> {
    let rows = sequences(a3m).into_iter().skip(1);
    rows.map(|row| row.replace(|it: char| it.is_lowercase(), ""))
        .collect()
}

#[test]
fn no_globin_runs_on_into_a_flank_that_it_does_not_share() {
    let scratch = Scratch::new();
    let globin = sequences(&scratch.read("fixtures/demo/query.fa")).remove(0);
    let flanked = |seed| {
        format!(
            "{}{globin}{}",
            random_protein(seed, 100),
            random_protein(!seed, 100)
        )
    };
    scratch.write("q.fa", fasta("q", (0..4).map(flanked)));
    let database = sequences(&scratch.read("fixtures/demo/database.fa"));
    let padded = (0..).zip(database).map(|(seed, it)| {
        format!(
            "{}{it}{}",
            random_protein(seed + 9, 80),
            random_protein(!seed - 9, 80)
        )
    });
    scratch.write("d.fa", fasta("d", padded));
    let table = scratch
        .psifer("search -q q.fa -d d.fa --evalue 1e-3 --format table,qstart,qend")
        .ok();
    let spans: Vec<Vec<usize>> = rows(&table)
        .iter()
        .map(|row| row.iter().map(|it| it.parse().unwrap()).collect())
        .collect();
    let overrun = spans
        .iter()
        .filter(|it| it[0] < 81 || it[1] > 120 + globin.len())
        .count();
    let covered: usize = spans.iter().map(|it| it[1] + 1 - it[0]).sum();
    assert!(
        spans.len() > 300 && 50 * overrun < spans.len(),
        "{overrun} of {}",
        spans.len()
    );
    assert!(10 * covered > 8 * globin.len() * spans.len());
}

#[test]
fn no_kinase_enters_the_profile_beyond_a_fusions_linker() {
    let scratch = Scratch::new();
    let fusion = sequences(&scratch.read("fixtures/cases/fusion.fa")).remove(0);
    let kinase = |seed| mutant(&fusion[..265], seed, 0.55) + &random_protein(seed, 150);
    scratch.write("d.fa", fasta("d", (0..600).map(kinase)));
    scratch
        .psifer("search -q fixtures/cases/fusion.fa -d d.fa --out-dir run --write a3m")
        .ok();
    let rows = columns(&scratch.read("run/fusion.a3m"));
    let depth = |position: usize| {
        rows.iter()
            .filter(|row| row.as_bytes()[position - 1] != b'-')
            .count()
    };
    assert_eq!((depth(150) > 550, depth(300)), (true, 0));
}

#[test]
fn a_target_aligns_with_each_copy_in_the_query() {
    let scratch = Scratch::new();
    let (query, target) = ("fixtures/cases/tandem.fa", "fixtures/cases/single.fa");
    let search = METHODS.map(|it| {
        format!("search -q {query} -d {target} --method {it} --format table,qstart,qend,qcovs")
    });
    for line in search {
        let table = scratch.psifer(&format!("{line} --evalue 1e-5")).ok();
        let mut spans = rows(&table);
        spans.sort();
        // NCBI's psiblast gives these.
        assert_eq!(
            spans,
            [["1", "147", "100"], ["148", "294", "100"]],
            "{line}"
        );
    }
}

#[test]
fn every_repeat_of_the_query_is_observed() {
    let scratch = Scratch::new();
    let unit = random_protein(1, 76);
    scratch.write("q.fa", format!(">q\n{}\n", unit.repeat(9)));
    let relative = |seed: u64| {
        (0..1 + seed % 3)
            .map(|copy| mutant(&unit, 3 * seed + copy, 0.3))
            .collect()
    };
    scratch.write("d.fa", fasta("d", (0..30).map(relative)));
    for method in METHODS {
        scratch
            .psifer(&format!(
                "search -q q.fa -d d.fa --out-dir {method} --write a3m --method {method}"
            ))
            .ok();
        let rows = columns(&scratch.read(&format!("{method}/q.a3m")));
        for middle in (38..9 * 76).step_by(76) {
            let depth = rows
                .iter()
                .filter(|row| row.as_bytes()[middle] != b'-')
                .count();
            // A row may have a gap at any one position.
            assert!(depth >= 28, "{method}, position {middle}: {depth}");
        }
    }
}

#[test]
fn a_huge_family_in_one_domain_leaves_depth_for_the_other() {
    let scratch = Scratch::new();
    let (common, rare) = (random_protein(1, 200), random_protein(2, 200));
    scratch.write("q.fa", format!(">q\n{common}{rare}\n"));
    let many = fasta("common", (0..2000).map(|seed| mutant(&common, seed, 0.3)));
    scratch.write(
        "d.fa",
        many + &fasta("rare", (0..12).map(|seed| mutant(&rare, seed, 0.5))),
    );
    scratch
        .psifer("search -q q.fa -d d.fa --max-depth 60 --out-dir run --write a3m")
        .ok();
    let a3m = scratch.read("run/q.a3m");
    assert_eq!(
        (a3m.matches(">rare").count(), a3m.matches(">common").count()),
        (12, 48)
    );
}

#[test]
fn files_get_psiblasts_pseudocounts_unless_others_are_named() {
    let scratch = Scratch::new();
    let pssm = |flags: &str| {
        scratch
            .psifer(&format!("profile fixtures/profiles/deep.afa {flags}"))
            .ok()
    };
    assert_eq!(pssm(""), pssm("--pseudocounts psiblast"));
    assert_ne!(pssm(""), pssm("--pseudocounts blended"));
}

#[test]
fn a_pairwise_report_names_the_forward_method() {
    let line = "search -q fixtures/cases/tandem.fa -d fixtures/cases/single.fa --format pairwise";
    let report = Scratch::new().psifer(line).ok();
    assert!(
        report.contains("Method: Forward sum over alignments.")
            && !report.contains("Composition-based")
    );
}
