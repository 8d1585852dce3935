//! The alignments for MODELLER, and the other layouts.

use crate::{SRC, project, records, rows};

/// The entries of a PIR file: code, fields and letters.
fn entries(pir: &str) -> Vec<(&str, Vec<&str>, String)> {
    fn entry(text: &str) -> (&str, Vec<&str>, String) {
        let mut lines = text.lines();
        let (code, fields) = (lines.next().unwrap(), lines.next().unwrap());
        (code, fields.split(':').collect(), lines.collect())
    }
    pir.strip_prefix(">P1;")
        .unwrap()
        .split("\n>P1;")
        .map(entry)
        .collect()
}

#[test]
fn the_pir_file_pairs_the_residues_that_the_table_does() {
    let scratch = project();
    let flags = "--out-dir run --write pir --format table,sseqid,qseq,sseq";
    let table = scratch
        .psifer(&format!("search -q {SRC} -d folds.psdb {flags}"))
        .ok();
    let (table, pir) = (rows(&table), scratch.read("run/P12931.pir"));
    let entries = entries(&pir);
    let (query, templates) = entries.split_first().unwrap();
    assert_eq!(
        query.2.replace('-', ""),
        records(&scratch.read(SRC))[0].1.clone() + "*"
    );
    assert!(query.1[0] == "sequence" && templates.len() == table.len() && table.len() >= 3);

    let paired = |a: &str, b: &str| {
        Vec::from_iter(
            a.chars()
                .zip(b.chars())
                .filter(|&(a, b)| a.is_alphabetic() && b.is_alphabetic()),
        )
    };
    for ((code, fields, letters), row) in templates.iter().zip(table) {
        assert!(code.starts_with(row[0]) && fields[0] == "structure" && fields.len() == 10);
        assert_eq!(letters.len(), query.2.len());
        assert_eq!(letters.replace('-', ""), row[2].replace('-', "") + "*");
        assert_eq!(paired(&query.2, letters), paired(row[1], row[2]));
    }
}

#[test]
fn titles_stay_text_in_the_pir_file_and_the_page() {
    let scratch = project();
    let letters = &records(&scratch.read("fixtures/cases/single.fa"))[0]
        .1
        .clone();
    scratch.write("odd.fa", format!(">../a:<b> x:y\t<script>é\n{letters}\n"));
    scratch.psifer("makedb --profiles odd.fa -o odd.psdb").ok();
    scratch
        .psifer("search -q fixtures/cases/tandem.fa -d odd.psdb --out-dir run --write pir,html")
        .ok();
    let pir = scratch.read("run/tandem.pir");
    let entries = entries(&pir);
    assert_eq!([entries[1].0, entries[2].0], ["_._a__b_", "_._a__b__2"]);
    assert!(pir.is_ascii() && entries.iter().all(|it| it.1.len() == 10));
    let page = scratch.read("run/tandem.html");
    assert_eq!(page.matches("<button data-hit=\"0\"").count(), 2);
    assert!(!page.contains("a:<b>") && !page.contains("<script>é"));
}

#[test]
fn every_layout_names_the_profiles() {
    let scratch = project();
    for layout in ["pairwise", "flat", "xml", "json", "commented", "csv"] {
        let report = scratch
            .psifer(&format!("search -q {SRC} -d folds.psdb --format {layout}"))
            .ok();
        assert!(
            ["SH3", "SH2", "kinase"]
                .iter()
                .all(|id| report.contains(id)),
            "{layout}"
        );
    }
    let table = scratch
        .psifer(&format!(
            "search -q {SRC} -d folds.psdb --format table,assigned"
        ))
        .ok();
    assert!(table.starts_with("1\n1\n1\n0\n"), "{table}");
}
