//! The filters of the written alignment, the hits' sequences, and the header row.

use std::collections::BTreeSet;

use crate::support::{Run, Scratch};
use crate::{SEARCH, project, snapshot};

fn ids(fasta: &str) -> BTreeSet<&str> {
    let titles = fasta.lines().filter_map(|line| line.strip_prefix('>'));
    titles.filter_map(|it| it.split(' ').next()).collect()
}

#[test]
fn filters_thin_the_alignment_and_nothing_else() {
    let scratch = project();
    let search = |flags: &str| {
        let line = format!("{SEARCH} --write a3m,sto,pssm {flags}");
        scratch.psifer(&line).ok()
    };
    let filters = "--min-identity 30 --max-identity 80";
    let report = search("--out-dir all");
    assert_eq!(search(&format!("--out-dir thin {filters}")), report);
    let (all, thin) = (snapshot(&scratch, "all"), snapshot(&scratch, "thin"));
    for (name, hash) in &all {
        let is_alignment = name.ends_with("a3m") || name.ends_with("sto");
        assert_eq!(thin[name] != *hash, is_alignment, "{name}");
    }

    let line = format!("profile all/a.a3m {filters} -o a.a3m -o thin.pssm");
    scratch.psifer(&line).ok();
    assert_eq!(scratch.read("a.a3m"), scratch.read("thin/a.a3m"));
    let pssm = scratch.psifer("profile all/a.a3m").ok();
    assert_eq!(scratch.read("thin.pssm"), pssm);

    search(&format!("--out-dir all --resume {filters}"));
    assert_eq!(snapshot(&scratch, "all"), thin);
}

#[test]
fn flags_that_could_have_no_effect_are_refused() {
    let scratch = project();
    for (flags, cause) in [
        ("--diverse 5", "writes neither"),
        (
            "--out-dir run --write pssm --min-coverage 5",
            "writes neither",
        ),
        ("--out-dir run --write a3m --max-identity 101", "0 to 100"),
        ("--out-dir run --write a3m --min-identity nan", "0 to 100"),
        ("--out-dir run --write a3m --diverse 0", "at least 1"),
        ("--header --format xml", "table or csv"),
        ("--header --format commented", "table or csv"),
    ] {
        scratch.psifer(&format!("{SEARCH} {flags}")).fails(2, cause);
    }
    assert!(!scratch.path("run").exists());
    let convert = |flags| scratch.psifer(&format!("profile fixtures/input/family.afa {flags}"));
    convert("--diverse 5").fails(2, "writes neither");
    convert("-o hits.fasta").fails(2, "hits of a search");
}

#[test]
fn the_reported_hits_are_written_whole_and_in_order() {
    let scratch = project();
    let flanked = scratch.read("db.fa").replace("\n>", "PPPPGGGG\n>");
    scratch.write("db.fa", flanked.replace(">a2\n", ">a2 a title\n"));
    let table = scratch
        .psifer(
            "search -q q.fa -d db.fa --max-hits 5 --out-dir run --write fasta --format 6,qacc,sacc",
        )
        .ok();
    let database = scratch.read("db.fa");
    let record = |id: &str| {
        let mut records = database.split('>');
        let record = records.find(|it| it.split_whitespace().next() == Some(id));
        let (title, letters) = record.unwrap().trim_end().split_once('\n').unwrap();
        format!(">{title}\n{}\n{}\n", &letters[..60], &letters[60..])
    };
    let hits: Vec<_> = table
        .lines()
        .filter_map(|it| it.strip_prefix("a\t"))
        .collect();
    assert_eq!(hits.len(), 5);
    let expected: String = hits.into_iter().map(record).collect();
    assert_eq!(scratch.read("run/a.fasta"), expected);
}

#[test]
fn joined_shards_have_one_header_row() {
    let scratch = project();
    let search = |flags: &str| scratch.psifer(&format!("{SEARCH} {flags}")).ok();
    let header =
        "qaccver saccver pident length mismatch gapopen qstart qend sstart send evalue bitscore\n";
    let whole = search("--header");
    assert_eq!(whole, header.replace(' ', "\t") + &search(""));
    let shards = [1, 2].map(|shard| search(&format!("--header --shard {shard}/2")));
    assert_eq!(shards.concat(), whole);
    assert!(search("--header --format csv,sseqid,round").starts_with("sseqid,round\na"));
}

#[test]
#[ignore = "needs hhfilter"]
fn filters_keep_about_the_rows_that_hhfilter_keeps() {
    let scratch = Scratch::new();
    let search = "search -q fixtures/demo/queries.fa -d fixtures/demo/database.fa";
    let line = format!("{search} --rounds 2 --out-dir run --write a3m");
    scratch.psifer(&line).ok();
    let mut alignments = Vec::from_iter(snapshot(&scratch, "run").into_keys());
    alignments.retain(|name| name.ends_with(".a3m"));
    // hhfilter breaks ties of length in its own way, and raises -diff's limit in uneven steps.
    for (ours, theirs, least_agreement) in [
        ("--min-coverage 80", "-id 100 -cov 80", 1.0),
        ("--min-identity 27", "-id 100 -qid 27", 0.97),
        ("--max-identity 50", "-id 50", 0.9),
        ("--max-identity 90 --diverse 20", "-diff 20", 0.8),
        (
            "--min-coverage 70 --min-identity 20 --max-identity 60 --diverse 40",
            "-cov 70 -qid 20 -id 60 -diff 40",
            0.75,
        ),
    ] {
        let (mut rows, mut shared, mut our_rows, mut their_rows) = (0, 0, 0, 0);
        for name in &alignments {
            let line = format!("profile run/{name} {ours} -o ours.a3m");
            scratch.psifer(&line).ok();
            let line = format!("-i run/{name} -o theirs.a3m {theirs}");
            Run::of(scratch.command("hhfilter").args(line.split(' '))).ok();
            let files =
                [&format!("run/{name}"), "ours.a3m", "theirs.a3m"].map(|it| scratch.read(it));
            let [all, ours, theirs] = files.each_ref().map(|it| ids(it));
            rows += all.len();
            shared += ours.intersection(&theirs).count();
            our_rows += ours.len();
            their_rows += theirs.len();
        }
        let counts = format!("{ours}: {shared} of {our_rows} and {their_rows}, from {rows}");
        assert!(their_rows * 100 < rows * 95, "{counts}");
        let most = our_rows.max(their_rows);
        assert!(shared as f64 >= least_agreement * most as f64, "{counts}");
    }
}
