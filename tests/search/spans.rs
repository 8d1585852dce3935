//! Alignments that go on as far as homology does.

use std::collections::BTreeMap;

use crate::support::Scratch;

/// The name and the query's columns of each row that AlphaFold's command line gives for a case.
fn alphafold_rows(case: &str) -> Vec<(String, Vec<u8>)> {
    let scratch = Scratch::new();
    let files = format!("fixtures/cases/{case}.fa fixtures/cases/{case}-database.fa.gz");
    let flags = "-o /dev/null -A out.sto --noali --incE 0.0001 -E 0.0001 -N 1";
    scratch.psifer(&format!("jackhmmer {flags} {files}")).ok();
    let stockholm = scratch.read("out.sto");
    let lines = stockholm
        .lines()
        .filter(|line| !line.starts_with(['#', '/']));
    let mut rows: BTreeMap<&str, String> = BTreeMap::new();
    for (name, letters) in lines.filter_map(|line| line.split_once(' ')) {
        *rows.entry(name).or_default() += letters.trim();
    }
    let query = *rows.keys().find(|name| !name.contains('/')).unwrap();
    let query = rows.remove(query).unwrap();
    let columns = |row: &str| {
        let pairs = query.bytes().zip(row.bytes());
        pairs.filter(|it| it.0 != b'-').map(|it| it.1).collect()
    };
    Vec::from_iter(
        rows.iter()
            .map(|(name, row)| (name.to_string(), columns(row))),
    )
}

#[test]
fn two_smc_proteins_align_through_their_coiled_coils() {
    let files = "-q fixtures/cases/coil.fa -d fixtures/cases/coil-target.fa";
    let search = format!("search {files} --rounds 1 --format table,qstart,qend,sstart,send");
    let table = Scratch::new().psifer(&search).ok();
    assert_eq!(table.lines().next(), Some("1\t1225\t1\t1225"));
}

#[test]
fn a_receptors_rows_cover_its_seven_helices() {
    let rows = alphafold_rows("membrane");
    let covered = |row: &(_, Vec<u8>)| row.1[35..330].iter().filter(|&&it| it != b'-').count();
    let mut counts = Vec::from_iter(rows.iter().map(covered));
    counts.sort_unstable();
    // In all of Swiss-Prot, jackhmmer's median row covers 85% of these 295 residues.
    assert!(counts.len() == 12 && counts[6] >= 250, "{counts:?}");
}

#[test]
fn pieces_that_follow_each_other_make_one_row() {
    // jackhmmer splits ten of these twelve tRNA synthetases.
    let names = Vec::from_iter(alphafold_rows("split").into_iter().map(|row| row.0));
    assert_eq!(names.len(), 12, "{names:?}");
}
