//! Ids and titles stay text in every layout.

use crate::support::Scratch;
use crate::{column, layouts, residues, run, workspace};

/// A scratch folder whose `odd.fa` has the query under a title full of syntax.
pub fn with_odd_title() -> Scratch {
    let scratch = workspace();
    let title = format!(
        "=cmd(),x\tcell \u{1}\u{1b}[31m</Hit_def> & \"}}, é \\ {} scores",
        "\"".repeat(90)
    );
    scratch.write(
        "odd.fa",
        format!(">{title}\n{}\n", residues(&scratch.read("query.fa"))),
    );
    scratch
}

pub const SEARCH: &str = "psifer psiblast -query odd.fa -subject odd.fa -evalue 1e-5";

#[test]
fn tables_keep_their_cells_and_start_no_formula() {
    let scratch = with_odd_title();
    let table = run(
        &scratch,
        &format!("{SEARCH} -outfmt \"7 qseqid stitle slen\""),
    )
    .ok();
    assert_eq!(
        (column(&table, 0), column(&table, 2)),
        (vec!["'=cmd(),x"], vec!["109"])
    );
    let csv = run(
        &scratch,
        &format!("{SEARCH} -outfmt \"10 qseqid sseqid slen\""),
    )
    .ok();
    assert_eq!(csv, "\"'=cmd(),x\",\"'=cmd(),x\",109\n");
}

#[test]
fn no_layout_passes_on_control_characters_or_markup() {
    let scratch = with_odd_title();
    let report = |format: u8| run(&scratch, &format!("{SEARCH} -outfmt {format}")).ok();
    for format in [0, 1, 5, 15] {
        assert!(
            !report(format).contains(['\t', '\u{1}', '\u{1b}']),
            "format {format}"
        );
    }
    assert_eq!(report(5).matches("</Hit_def>").count(), 1);
    let json: serde_json::Value = serde_json::from_str(&report(15)).unwrap();
    let title = json
        .pointer("/BlastOutput2/0/report/results/bl2seq/0/query_title")
        .unwrap();
    assert!(title.as_str().unwrap().contains("</Hit_def> & \"}, é \\"));
}

#[test]
fn a_checkpoint_keeps_its_title_and_its_structure() {
    let scratch = with_odd_title();
    run(
        &scratch,
        &format!("{SEARCH} -save_pssm_after_last_round -out_pssm first.asn"),
    )
    .ok();
    run(
        &scratch,
        "psifer psiblast -in_pssm first.asn -db plain -out_pssm second.asn",
    )
    .ok();
    let query = |name| {
        scratch
            .read(name)
            .split("intermediateData")
            .next()
            .unwrap()
            .to_owned()
    };
    assert_eq!(query("first.asn"), query("second.asn"));
    assert!(query("first.asn").is_ascii());
    assert_eq!(
        layouts::asn_checkpoint(&scratch.read("first.asn"))
            .1
            .rows
            .len(),
        109
    );
}

#[test]
fn an_id_may_be_of_any_length() {
    let scratch = workspace();
    let id = "x".repeat(70_000);
    scratch.write(
        "long.fa",
        format!(">{id}\n{}\n", residues(&scratch.read("query.fa"))),
    );
    for format in ["pairwise", "anchored", "table"] {
        let search = format!("psifer search -q long.fa -d long.fa --rounds 1 --format {format}");
        assert!(run(&scratch, &search).ok().contains(&id[..60]), "{format}");
    }
}
