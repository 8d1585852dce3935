//! Ids that are parsed: in headers, alignments and checkpoints.

use crate::support::Scratch;
use crate::{assert_same, run};

const ALIGNMENT: &str = "fixtures/taxonomy/parsed-ids.fa";
const QUERY: &str = "fixtures/taxonomy/query.fa";
const NAMES: &str = "-outfmt \"6 qseqid qacc qaccver qgi\" -max_hsps 1";

#[test]
#[ignore = "needs psiblast"]
fn parsed_deflines_are_psiblasts() {
    let scratch = Scratch::new();
    let all = "fixtures/blastdb/ids.fa";
    assert_same(
        &scratch,
        &format!("-query {all} -subject {QUERY} -parse_deflines {NAMES}"),
    );
    let search = format!("-query {QUERY} -parse_deflines -max_hsps 1 -evalue 1e-5 -subject");
    assert_same(
        &scratch,
        &format!("{search} {all} -outfmt \"6 sseqid sacc saccver sgi\""),
    );
    for format in [0, 4, 5, 7, 15] {
        assert_same(
            &scratch,
            &format!("{search} {ALIGNMENT} -comp_based_stats 0 -outfmt {format}"),
        );
    }
}

#[test]
#[ignore = "needs psiblast"]
fn either_program_reads_the_ids_of_the_others_checkpoint() {
    let scratch = Scratch::new();
    let rows = scratch.read(ALIGNMENT);
    for id in [
        "sp|P99999.1|TEST_HUMAN",
        "tr|A0A024R161|A0A024R161_HUMAN",
        "gnl|CDD|238001",
        "pdb|1ABC|AA",
        "pir||S12345",
        "pat|US|5123456|7",
        "gi|456",
        "XP_000002.1",
        "plain",
    ] {
        scratch.write("family.fa", rows.replace("sp|P99999.1|TEST_HUMAN", id));
        let start = format!("-in_msa family.fa -subject {QUERY} {NAMES}");
        let expected = assert_same(&scratch, &start);
        for program in ["psiblast", "psifer psiblast"] {
            run(&scratch, &format!("{program} {start} -out_pssm saved.asn")).ok();
            let restart = format!("-in_pssm saved.asn -subject {QUERY} {NAMES}");
            assert_eq!(assert_same(&scratch, &restart), expected, "{program}");
        }
    }
}

/// The names are those of NCBI's psiblast.
#[test]
fn a_checkpoint_keeps_a_parsed_id() {
    let scratch = Scratch::new();
    let psiblast = |flags: &str| {
        run(
            &scratch,
            &format!("psifer psiblast -subject {QUERY} {flags}"),
        )
        .ok()
    };
    psiblast(&format!("-in_msa {ALIGNMENT} -out_pssm a.asn"));
    psiblast(&format!(
        "-query {QUERY} -parse_deflines -num_iterations 2 -out_pssm b.asn"
    ));
    let legacy = format!("psifer blastpgp -i {QUERY} -d {ALIGNMENT} -k 0 -m 8");
    let both = run(&scratch, &format!("{legacy} -j 2 -J T -u 1 -C c.asn")).ok();
    assert!(both.ends_with(&run(&scratch, &format!("{legacy} -q 1 -R c.asn")).ok()));
    for file in ["a.asn", "b.asn", "c.asn"] {
        assert_eq!(
            psiblast(&format!("-in_pssm {file} {NAMES}")),
            "sp|P99999.1|TEST_HUMAN\tP99999\tP99999.1\t0\n"
        );
        assert!(psiblast(&format!("-in_pssm {file}")).contains("\nQuery= P99999.1 Some oxidase\n"));
        let table = scratch
            .psifer(&format!("search --profile {file} -d {QUERY}"))
            .ok();
        assert!(table.starts_with("sp|P99999.1|TEST_HUMAN\t"), "{table}");
    }
}
