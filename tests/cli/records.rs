//! Odd and bad records among the queries.

use crate::{SEARCH, column, project, query, snapshot};

#[test]
fn a_bare_sequence_is_a_query() {
    let scratch = project();
    let record = query(&scratch, 0);
    scratch.write("q.fa", &record);
    let titled = scratch.psifer(SEARCH).ok();
    scratch.write("q.fa", record.split_once('\n').unwrap().1);
    assert_eq!(
        scratch.psifer(SEARCH).ok(),
        titled.replace("a\t", "Query_1\t")
    );
}

#[test]
fn the_chains_of_a_complex_are_searched_one_by_one() {
    let scratch = project();
    let [a, b] = [0, 1].map(|place| query(&scratch, place).lines().nth(1).unwrap().to_owned());
    scratch.write("q.fa", format!(">ab_1 a dimer\n{a}\n>ab_2 a dimer\n{b}\n"));
    let apart = scratch.psifer(&format!("{SEARCH} --out-dir apart")).ok();
    scratch.write("q.fa", format!(">ab a dimer\n{a}:{b}\n"));
    let joined = scratch.psifer(&format!("{SEARCH} --out-dir joined")).ok();
    assert!(column(&joined, 0).into_iter().eq(["ab_1", "ab_2"]));
    assert_eq!(joined, apart);
    assert_eq!(snapshot(&scratch, "joined"), snapshot(&scratch, "apart"));
}

#[test]
fn a_dot_inside_a_sequence_gets_a_warning() {
    let scratch = project();
    scratch.write("dots.fa", ">ends\n..MKWL.\n>a\nMKWL\nHC.YF.\n>b\nMK.WL\n");
    let as_queries = scratch.psifer("search -q dots.fa -d db.psdb");
    as_queries.fails(
        0,
        "warning: dots.fa:5: a: the '.' after residue 6 is dropped",
    );
    assert_eq!(as_queries.stderr.matches("the '.'").count(), 2);
    let as_database = scratch.psifer("makedb dots.fa -o dots.psdb");
    as_database.fails(0, "here and in any later record");
    assert_eq!(as_database.stderr.matches("the '.'").count(), 1);
}

#[test]
fn rare_letters_are_searched_and_printed_as_given() {
    let scratch = project();
    let letters = "MKWHCYFPDERNUWHOCYJFPBDEZRNXWH*CYFMKQPGW";
    scratch.write("rare.fa", format!(">rare\n{letters}\n"));
    for method in ["forward", "psiblast"] {
        let line =
            format!("search -q rare.fa -d rare.fa --method {method} --format table,qseq,sseq");
        assert_eq!(
            scratch.psifer(&line).ok(),
            format!("{letters}\t{letters}\n")
        );
    }
}

#[test]
fn degenerate_queries_run_and_get_a_profile() {
    let peptides = (1..=15).map(|length| "MWKHCYFPDERNQLG"[..length].to_owned());
    let others = [
        "ACGT".into(),
        "X".into(),
        "X".repeat(80),
        "A".repeat(80),
        "W".repeat(80),
    ];
    let sequences: Vec<String> = peptides.chain(others).collect();
    let records = sequences
        .iter()
        .enumerate()
        .map(|(n, letters)| format!(">q{n}\n{letters}\n"));
    let fasta: String = records.collect();
    for flags in ["--method forward", "--method psiblast", "--seg"] {
        let scratch = project();
        scratch.write("q.fa", &fasta);
        scratch.write("db.fa", scratch.read("db.fa") + &fasta);
        let run = scratch.psifer(&format!(
            "search -q q.fa -d db.fa {flags} --out-dir run --write pssm"
        ));
        run.fails(0, "warning: q0: no hits");
        let mut profiles = String::new();
        for (n, letters) in sequences.iter().enumerate() {
            let pssm = scratch.read(&format!("run/q{n}.pssm"));
            let rows = pssm
                .lines()
                .filter(|line| line.split_whitespace().count() == 44);
            assert_eq!(rows.count(), letters.len(), "{flags}: {pssm}");
            assert!(
                !pssm.contains("NaN") && !pssm.contains("inf "),
                "{flags}: {pssm}"
            );
            profiles += &format!(" run/q{n}.ckpt");
        }
        scratch
            .psifer(&format!(
                "search -d db.fa --rounds 1 {flags} --profile {profiles}"
            ))
            .ok();
    }
}

#[test]
fn a_bad_record_does_not_cost_the_others() {
    let scratch = project();
    // More than one batch on each side of the fault.
    let half = scratch.read("q.fa").repeat(50);
    let line = format!("{SEARCH} --rounds 1 --method psiblast --max-hits 1 --quiet -o hits.tsv");
    scratch.psifer(&line).ok();
    let expected = scratch.read("hits.tsv").repeat(100);
    scratch.write("q.fa", format!("{half}>bad\nMK?L\n{half}"));
    let run = scratch.psifer(&line);
    run.fails(1, "q.fa:302: bad: '?'");
    run.fails(1, "1 of 301 queries");
    assert!(scratch.read("hits.tsv") == expected);
}

#[test]
fn a_run_that_can_read_nothing_keeps_the_earlier_report() {
    let scratch = project();
    scratch.write("hits.tsv", "earlier");
    scratch.write("q.fa", ">a\n?\n>b\n!\n");
    scratch
        .psifer(&format!("{SEARCH} -o hits.tsv"))
        .fails(1, "2 of 2");
    assert_eq!(scratch.read("hits.tsv"), "earlier");
}

#[test]
fn an_empty_record_is_skipped_with_a_warning() {
    let scratch = project();
    let clean = scratch.psifer(SEARCH).ok();
    for file in ["q.fa", "db.fa"] {
        scratch.write(file, format!(">nothing\n{}", scratch.read(file)));
    }
    let run = scratch.psifer("search -q q.fa -d db.fa");
    run.fails(0, "warning: q.fa:1: nothing");
    run.fails(0, "warning: db.fa:1: nothing");
    assert_eq!(run.stdout, clean);
}

#[test]
fn a_first_record_that_lost_its_header_is_not_dropped_silently() {
    let scratch = project();
    scratch.write("q.fa", scratch.read("q.fa").replacen('>', "\x1b[31m>", 1));
    scratch
        .psifer(SEARCH)
        .fails(0, "warning: q.fa:1: skipped the text above");
}

#[test]
fn repeated_ids_are_kept_apart() {
    let scratch = project();
    scratch
        .psifer(&format!("{SEARCH} --out-dir named --write chk"))
        .ok();
    scratch.write(
        "q.fa",
        scratch.read("q.fa").replace(">b", ">a").replace(">c", ">A"),
    );
    scratch
        .psifer(&format!("{SEARCH} --out-dir same --write chk"))
        .ok();
    let [named, same] = ["named", "same"].map(|folder| snapshot(&scratch, folder));
    for (unique, repeated) in [
        ("a.chk", "a.chk"),
        ("b.chk", "a~2.chk"),
        ("c.chk", "A~3.chk"),
    ] {
        assert_eq!(named[unique], same[repeated]);
    }

    scratch.write("twins.fa", scratch.read("db.fa").replace(">a2\n", ">a1\n"));
    let table = scratch
        .psifer("search -q q.fa -d twins.fa --rounds 1 --evalue 1e-6")
        .ok();
    assert_eq!(table.matches("a\ta1\t").count(), 2);
    assert!(!column(&table, 1).contains("a2"));
}
