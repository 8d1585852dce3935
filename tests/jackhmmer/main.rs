//! `psifer jackhmmer`. pipeline.py runs AlphaFold's own code and Biopython on it.

mod scores;
#[path = "../support/mod.rs"]
mod support;

use std::collections::{BTreeMap, BTreeSet};

use support::{PSIFER, Run, Scratch};

const QUERY: &str = "fixtures/demo/query.fa";
const DEMO: &str = "fixtures/demo/database.fa";
const FILES: &str = "-o out.txt -A out.sto --tblout out.tbl --domtblout out.dom";
const ALPHAFOLD: &str =
    "--noali --F1 0.0005 --F2 5e-05 --F3 5e-07 --incE 0.0001 -E 0.0001 --cpu 2 -N 1";

/// The fields of a file's lines, without its markup.
type Lines = Vec<Vec<String>>;

struct Found {
    rows: Lines,
    targets: Lines,
    domains: Lines,
}

impl Found {
    fn read(scratch: &Scratch) -> Self {
        let [rows, targets, domains] = ["out.sto", "out.tbl", "out.dom"].map(|name| {
            let text = scratch.read(name);
            let lines = text
                .lines()
                .filter(|it| it.starts_with(|c| c != '#' && c != '/'));
            let fields = |line: &str| line.split_whitespace().map(str::to_owned).collect();
            lines.map(fields).collect()
        });
        Self {
            rows,
            targets,
            domains,
        }
    }

    fn ids(&self) -> BTreeSet<&str> {
        self.rows[1..]
            .iter()
            .map(|row| row[0].split('/').next().unwrap())
            .collect()
    }
}

fn search(scratch: &Scratch, arguments: &str) -> Found {
    scratch
        .psifer(&format!("jackhmmer {FILES} {arguments}"))
        .ok();
    Found::read(scratch)
}

fn number(fields: &[String], place: usize) -> f64 {
    fields[place].parse().unwrap()
}

/// The sequences of a FASTA file, by id.
fn sequences(fasta: &str) -> BTreeMap<String, String> {
    let records = fasta.split('>').filter_map(|it| it.split_once('\n'));
    let entry = |(title, letters): (&str, &str)| {
        (
            title.split(' ').next().unwrap().to_owned(),
            letters.replace('\n', ""),
        )
    };
    records.map(entry).collect()
}

fn globin(scratch: &Scratch) -> String {
    sequences(&scratch.read(QUERY)).remove("P68871").unwrap()
}

#[test]
fn a_link_answers_alphafold_3s_probe_and_refuses_other_flags_by_name() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink(PSIFER, scratch.path("jackhmmer")).unwrap();
    let run = |line: &str| {
        Run::of(
            scratch
                .command(scratch.path("jackhmmer"))
                .args(line.split(' ')),
        )
    };
    let help = run("-h --seq_limit 1").ok();
    assert!(help.contains("--seq_limit") && help.contains("not HMMER's"));
    for flag in ["--chkali", "--popen", "--mx", "--max"] {
        run(&format!("{flag} 1 {QUERY} {DEMO}")).fails(2, &format!("'{flag}'"));
    }
    for flag in [
        "-N 0",
        "-E -1",
        "-Z 0",
        "--domZ nan",
        "--seq_limit 0",
        "--F1 x",
        "--incT nan",
    ] {
        run(&format!("{flag} {QUERY} {DEMO}")).fails(2, "invalid value");
    }
    run(&format!("{ALPHAFOLD} {QUERY} {DEMO}")).fails(0, "--F3 have no effect");
}

#[test]
fn rows_spell_the_residues_that_they_name_in_the_order_of_the_table() {
    let scratch = Scratch::new();
    let found = search(&scratch, &format!("{ALPHAFOLD} {QUERY} {DEMO}"));
    let database = sequences(&scratch.read(DEMO));
    assert_eq!(found.rows[0][0], "P68871");
    assert_eq!(found.rows[0][1].replace('-', ""), globin(&scratch));
    assert!(found.targets.len() > 30 && found.rows.len() == found.targets.len() + 1);
    let stockholm = scratch.read("out.sto");
    for ((row, target), domain) in found.rows[1..]
        .iter()
        .zip(&found.targets)
        .zip(&found.domains)
    {
        let (start, end) = (number(domain, 17) as usize, number(domain, 18) as usize);
        assert_eq!(row[0], format!("{}/{start}-{end}", target[0]));
        assert_eq!(
            row[1].replace('-', ""),
            database[&target[0]][start - 1..end]
        );
        assert_eq!(row[1].len(), found.rows[0][1].len());
        assert!(stockholm.contains(&format!("#=GS {} ", row[0])));
    }
    let evalues: Vec<_> = found.targets.iter().map(|it| number(it, 4)).collect();
    assert!(evalues.is_sorted() && evalues.iter().all(|&it| it <= 1e-4));

    let limited = search(
        &scratch,
        &format!("{ALPHAFOLD} --seq_limit 7 {QUERY} {DEMO}"),
    );
    assert_eq!(limited.targets, found.targets[..7]);
    assert_eq!(limited.rows.len(), 8);
}

#[test]
fn a_family_deeper_than_any_profile_is_written_whole() {
    let scratch = Scratch::new();
    let piece = &globin(&scratch)[..30];
    scratch.write("q.fa", format!(">q\n{piece}\n"));
    let copies = (0..6000).map(|number| format!(">t{number}\n{piece}\n"));
    scratch.write("db.fa", String::from_iter(copies));
    let found = search(&scratch, &format!("{ALPHAFOLD} q.fa db.fa"));
    assert_eq!(found.ids().len(), 6000);
}

#[test]
fn evalues_follow_z_and_conditional_ones_domz() {
    let scratch = Scratch::new();
    let is_near = |a: f64, b: f64| (a / b - 1.0).abs() < 0.11;
    let best = |flags: &str| {
        let found = search(&scratch, &format!("-N 1 -E 1e-4 {flags} {QUERY} {DEMO}"));
        let domain = &found.domains[0];
        (
            number(domain, 11),
            number(domain, 12),
            found.targets.len() as f64,
        )
    };
    let (conditional, independent, reported) = best("");
    assert!(is_near(conditional, independent * reported / 3102.0));
    let (conditional, scaled, _) = best("-Z 3.102e6 --domZ 3102000.0");
    assert!(is_near(scaled, independent * 1000.0) && conditional == scaled);
}

#[test]
fn each_domain_is_judged_by_itself() {
    let scratch = Scratch::new();
    let globin = globin(&scratch);
    let linker = "GSPEQTNRDK".repeat(3);
    scratch.write(
        "db.fa",
        format!(">two words\n{}{linker}{globin}\n", &globin[30..70]),
    );
    let counts = |flags: &str| {
        let found = search(&scratch, &format!("-N 1 {flags} {QUERY} db.fa"));
        [
            found.targets.len(),
            found.domains.len(),
            found.rows.len() - 1,
        ]
    };
    assert_eq!(counts("--domE 1e-3 --incdomE 1e-50"), [1, 2, 1]);
    assert_eq!(counts("--domE 1e-50"), [1, 1, 2]);
    assert_eq!(counts("--domE 1e-3 --incE 1e-300"), [1, 2, 0]);
    assert_eq!(counts("-E 1e-300"), [0, 0, 0]);
    assert_eq!(counts("--domE 1e-3 -E 1e-50 --incE 1e-50"), [1, 2, 2]);
    assert!(
        scratch
            .read("out.sto")
            .contains("two/71-217 DE [subseq from] words\n")
    );
    assert_eq!(Found::read(&scratch).rows[2][0], "two/71-217");
}

#[test]
fn queries_follow_each_other_and_rounds_find_more() {
    let scratch = Scratch::new();
    let one = search(&scratch, &format!("-N 1 --noali {QUERY} {DEMO}"));
    assert!(!scratch.read("out.txt").contains("Sbjct"));
    let two = search(&scratch, &format!("-N 2 {QUERY} {DEMO}"));
    assert!(scratch.read("out.txt").contains("Sbjct"));
    assert!(two.ids().len() > one.ids().len());

    scratch.write("q.fa", scratch.read(QUERY).repeat(2));
    let twice = search(&scratch, &format!("-N 1 q.fa {DEMO}"));
    assert_eq!(twice.rows, [&one.rows[..]; 2].concat());
    assert_eq!(twice.targets, [&one.targets[..]; 2].concat());
}

#[test]
fn odd_ids_stay_data_and_a_bad_query_leaves_the_earlier_files() {
    let scratch = Scratch::new();
    let ids = ["#a", "//", "aa_1", "aa_1"];
    let globin = globin(&scratch);
    scratch.write(
        "db.fa",
        ids.map(|id| format!(">{id} x\ty\n{globin}\n")).concat(),
    );
    let found = search(&scratch, &format!("-N 1 {QUERY} db.fa"));
    let names: Vec<_> = found.rows[1..].iter().map(|row| &row[0]).collect();
    assert_eq!(
        names,
        ["_#a/1-147", "_///1-147", "aa_1/1-147", "aa_1/1-147/5"]
    );
    assert!(
        found
            .targets
            .iter()
            .map(|it| &it[0])
            .eq(["_#a", "_//", "aa_1", "aa_1"])
    );

    scratch.write("q.fa", scratch.read(QUERY) + ">bad\nM?K\n");
    let run = scratch.psifer(&format!("jackhmmer {FILES} q.fa db.fa"));
    run.fails(1, "q.fa:5: bad: '?'");
    assert_eq!(Found::read(&scratch).rows, found.rows);
}

#[test]
#[ignore = "needs jackhmmer and hmmbuild"]
fn hmmer_finds_the_same_sequences_and_reads_the_alignment() {
    let scratch = Scratch::new();
    let hmmer =
        |program: &str, line: &str| Run::of(scratch.command(program).args(line.split(' '))).ok();
    // For each of jackhmmer's targets: its E-value, and whether we have a row of it.
    let mut targets = Vec::new();
    for (id, letters) in sequences(&scratch.read("fixtures/demo/queries.fa")) {
        scratch.write("q.fa", format!(">{id}\n{letters}\n"));
        let line = format!("{ALPHAFOLD} q.fa {DEMO}");
        hmmer("jackhmmer", &format!("{FILES} {line}"));
        let heads = || {
            ["out.tbl", "out.dom"]
                .map(|it| Vec::from_iter(scratch.read(it).lines().take(3)).concat())
        };
        let (theirs, their_heads) = (Found::read(&scratch), heads());
        let ours = search(&scratch, &line);
        assert_eq!(heads(), their_heads);
        assert_eq!(ours.targets[0].len(), theirs.targets[0].len());
        assert_eq!(ours.domains[0].len(), theirs.domains[0].len());
        let ids = ours.ids();
        targets.extend((theirs.targets.iter()).map(|it| (number(it, 4), ids.contains(&*it[0]))));

        hmmer("hmmbuild", "--hand --amino out.hmm out.sto");
        let model = scratch.read("out.hmm");
        assert!(model.contains(&format!("LENG  {}\n", letters.len())));
        assert!(model.contains(&format!("NSEQ  {}\n", ours.rows.len())));
    }
    // This database is rich in relatives near the threshold, which the two methods place apart.
    for (threshold, least_percent) in [(1e-7, 98), (1e-4, 88)] {
        let below: Vec<_> = targets.iter().filter(|it| it.0 <= threshold).collect();
        let (shared, all) = (below.iter().filter(|it| it.1).count(), below.len());
        assert!(
            all > 100 && shared * 100 >= all * least_percent,
            "{shared} of {all}"
        );
    }
}
