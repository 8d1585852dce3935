//! `--rows`, aligned FASTA, and the files that a limit cuts short.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{Run, Scratch};
use crate::{column, project, query, records, snapshot};

/// Writes the query `a` as `a.fa`, and as `repeats.fa` a protein with three mutants of it, of which
/// the second has an insertion.
fn with_repeats() -> Scratch {
    let scratch = project();
    scratch.write("a.fa", query(&scratch, 0));
    let database = scratch.read("db.fa");
    let links = records(&database);
    let [first, second, third] = [0, 1, 2].map(|place| &links[place].1);
    let (linker, (head, tail)) = ("GSPGNGSPDG".repeat(2), second.split_at(30));
    let protein = format!("{first}{linker}{head}WWW{tail}{linker}{third}");
    scratch.write("repeats.fa", format!(">three in a row\n{protein}\n"));
    scratch
}

#[test]
fn each_domain_has_a_row_that_spells_the_residues_it_names() {
    let scratch = with_repeats();
    let search = "search -q a.fa -d repeats.fa --rounds 1 --write afa,fasta,a3m --rows domains";
    scratch.psifer(&format!("{search} --out-dir run")).ok();
    let [afa, fasta, protein] =
        ["run/a.afa", "run/a.fasta", "repeats.fa"].map(|it| scratch.read(it));
    let (rows, protein) = (records(&afa), &records(&protein)[0].1);
    let expected = [
        ("three/1-60", 0..60),
        ("three/81-143", 80..143),
        ("three/164-223", 163..223),
    ];
    let expected = expected.map(|(id, range)| (id, protein[range].to_owned()));
    assert_eq!(records(&fasta), expected);
    assert!(rows.iter().all(|(_, letters)| letters.len() == 63));
    let unaligned = rows[1..].iter().map(|(id, it)| (*id, it.replace('-', "")));
    assert!(unaligned.eq(expected.clone()) && afa.contains(">three/1-60 in a row\n"));

    scratch.psifer("profile run/a.a3m -o again.afa").ok();
    assert_eq!(scratch.read("again.afa"), afa);
    scratch
        .psifer(&format!("{search} --out-dir bare --no-insertions"))
        .ok();
    let bare = scratch.read("bare/a.afa");
    assert_eq!(records(&bare)[2].1, expected[1].1.replace("WWW", ""));
    assert_eq!(scratch.read("bare/a.fasta"), fasta);
}

#[test]
fn a_query_of_repeats_gets_each_stretch_of_a_target_once() {
    let scratch = with_repeats();
    let flags = "--rounds 1 --out-dir run --write afa --rows domains";
    let table = scratch
        .psifer(&format!("search -q repeats.fa -d a.fa {flags}"))
        .ok();
    assert_eq!(table.lines().count(), 3);
    assert_eq!(records(&scratch.read("run/three.afa")).len(), 2);
}

#[test]
fn all_rows_are_the_hits_that_a_report_without_limits_would_include() {
    let scratch = with_repeats();
    scratch.write("ids", "a3\n");
    let search = |flags: &str| {
        let line =
            "search -q a.fa -d db.psdb --max-depth 4 --exclude-ids ids --format 6,sacc,evalue";
        scratch.psifer(&format!("{line} {flags}"))
    };
    let table = search("--evalue 0.002").ok();
    let mut family = column(&table, 0);
    assert!(family.remove("a3") && family.len() > 10, "{table}");

    let sample = search("--max-hits 2 --write a3m,fasta --out-dir sample --evalue 0.002");
    sample.fails(0, "a: the a3m file has only the 4 hits that --max-depth");
    sample.fails(0, "a: the fasta file has only the best 2 of ");
    let all = search("--max-hits 2 --write a3m,fasta --out-dir all --evalue 0.002 --rows all");
    assert!(!all.stderr.contains("has only"), "{}", all.stderr);
    assert_eq!(all.ok(), sample.ok());
    assert_eq!(
        snapshot(&scratch, "all")["a.ckpt"],
        snapshot(&scratch, "sample")["a.ckpt"]
    );

    let [a3m, fasta, database] = ["all/a.a3m", "all/a.fasta", "db.fa"].map(|it| scratch.read(it));
    assert_eq!(
        BTreeSet::from_iter(records(&a3m)[1..].iter().map(|it| it.0)),
        family
    );
    let mut whole = BTreeMap::from_iter(records(&database));
    whole.retain(|id, _| family.contains(id));
    assert_eq!(BTreeMap::from_iter(records(&fasta)), whole);
}

#[test]
fn sequences_follow_the_filters_unless_a_script_for_0_2_0_could_tell() {
    let scratch = project();
    let count = |folder: &str, flags: &str| {
        let line = format!("search -q q.fa -d db.psdb --evalue 0.002 --out-dir {folder} {flags}");
        scratch.psifer(&line).ok();
        records(&scratch.read(&format!("{folder}/a.fasta"))).len()
    };
    let all = count("all", "--write fasta");
    let close = count("close", "--write fasta --min-identity 50");
    assert!(0 < close && close < all);
    assert_eq!(count("beside", "--write fasta,a3m --min-identity 50"), all);
    assert_eq!(records(&scratch.read("beside/a.a3m")).len(), close + 1);
    assert_eq!(
        count("rows", "--write fasta,a3m --min-identity 50 --rows all"),
        close
    );
}

#[test]
fn a_choice_that_no_file_would_show_is_refused() {
    let scratch = project();
    let library = "fixtures/formats/v2-linked.psdb";
    for (flags, cause) in [
        ("-d db.psdb --write pssm --rows all", "writes neither"),
        ("-d db.psdb --write fasta --no-insertions", "writes none"),
        (
            &format!("-d db.psdb --library {library} --write fasta --rows all"),
            "writes neither",
        ),
        (
            &format!("-d {library} --write fasta --rows all"),
            "--rows has no effect",
        ),
        (
            &format!("-d {library} --write mutations"),
            "--write mutations has no effect",
        ),
    ] {
        (scratch.psifer(&format!("search -q q.fa --out-dir run {flags}"))).fails(2, cause);
    }
}

#[test]
#[ignore = "needs hmmbuild and hmmsearch"]
fn the_domains_are_nearly_those_that_hmmsearch_aligns() {
    let scratch = Scratch::new();
    let script = "gzip -dc fixtures/domains/families.sto.gz > all.sto
        gzip -dc fixtures/domains/long.fa.gz > long.fa
        hmmbuild all.hmm all.sto && hmmfetch all.hmm FN3 > fn3.hmm
        hmmsearch -A theirs.sto fn3.hmm long.fa";
    Run::of(scratch.command("sh").args(["-ec", script])).ok();
    let flags = "--rounds 1 --out-dir run --write sto --rows domains";
    scratch
        .psifer(&format!("search --profile fn3.hmm -d long.fa {flags}"))
        .ok();
    let stretches = |file: &str| {
        let stretch = |line: &str| {
            let (id, range) = line.split(' ').next()?.split_once('/')?;
            let (start, end) = range.split_once('-')?;
            Some((id.to_owned(), start.parse::<u32>().ok()?..end.parse().ok()?))
        };
        Vec::from_iter(scratch.read(file).lines().filter_map(stretch))
    };
    let (mut theirs, ours) = (stretches("theirs.sto"), stretches("run/FN3.sto"));
    // HMMER names each row again in every block.
    theirs.sort_by_key(|(id, range)| (id.clone(), range.start));
    theirs.dedup();
    let found = theirs.iter().filter(|(id, range)| {
        let middle = range.start.midpoint(range.end);
        ours.iter()
            .any(|own| own.0 == *id && own.1.contains(&middle))
    });
    let (found, all) = (found.count(), theirs.len());
    assert!(all > 100 && 10 * found >= 9 * all, "{found} of {all}");
}
