//! The tables of columns and of mutations, and a range of the query.

use crate::support::Scratch;
use crate::{project, query, records};

fn cells(table: &str) -> Vec<Vec<&str>> {
    Vec::from_iter(table.lines().map(|line| line.split(',').collect()))
}

#[test]
fn columns_count_what_the_alignment_shows() {
    let scratch = Scratch::new();
    scratch.write("a.afa", ">q\nMKVWA\n>r\nMR-WA\n>s\nLR-W-\n>t\nMRVW-\n");
    let flags = "--weights none --observations rows --purge off";
    (scratch.psifer(&format!(
        "profile a.afa {flags} -o columns.csv -o a.pssm -o a.ckpt"
    )))
    .ok();
    let (table, pssm) = (scratch.read("columns.csv"), scratch.read("a.pssm"));
    let mut rows = cells(&table);
    for (row, line) in rows[1..].iter().zip(pssm.lines().skip(3)) {
        let bits = line.split_whitespace().nth(42).unwrap();
        let difference = row[4].parse::<f64>().unwrap() - bits.parse::<f64>().unwrap();
        assert!(difference.abs() < 0.006, "{row:?}");
    }
    rows.iter_mut().for_each(|row| _ = row.remove(4));
    let expected = "position,residue,depth,observations,gap_share,consensus
1,M,4,4.00,0.000,M
2,K,4,4.00,0.000,R
3,V,4,4.00,0.500,V
4,W,4,4.00,0.000,W
5,A,2,2.00,0.000,A";
    assert_eq!(rows, cells(expected));
    scratch.psifer("profile a.ckpt -o saved.columns.csv").ok();
    assert_eq!(scratch.read("saved.columns.csv"), table);
}

#[test]
fn what_a_file_does_not_record_is_left_empty() {
    let scratch = Scratch::new();
    let line = "profile fixtures/formats/v1.ckpt -o old.columns.csv";
    scratch.psifer(line).ok();
    let table = scratch.read("old.columns.csv");
    assert!(
        cells(&table)[1..]
            .iter()
            .all(|row| !row[2].is_empty() && row[5].is_empty())
    );
    (scratch.psifer(&line.replace("columns", "mutations"))).fails(2, "needs an alignment");
    (scratch.psifer(&line.replace("columns", "pssm"))).fails(2, "the extension must say");
}

#[test]
fn every_substitution_is_scored_and_those_that_relatives_have_score_best() {
    let scratch = Scratch::new();
    scratch.write(
        "a.afa",
        ">q\nMKXWLAGE\n>r\nMDVWIAGE\n>s\nMDVWLSGE\n>t\nMDVWLAGQ\n",
    );
    scratch.psifer("profile a.afa -o a.mutations.csv").ok();
    let table = scratch.read("a.mutations.csv");
    let rows = cells(&table);
    assert_eq!(
        (&rows[0][..], rows.len()),
        (&["mutant", "score"][..], 1 + 7 * 19)
    );
    let score = |row: &&Vec<&str>| (1e3 * row[1].parse::<f64>().unwrap()) as i32;
    let best = |start| {
        rows.iter()
            .filter(|row| row[0].starts_with(start))
            .max_by_key(score)
            .unwrap()
    };
    assert_eq!(best("K2")[0], "K2D");
    assert!(score(&best("W4")) < 0 && score(&best("K2")) > 0);
}

#[test]
fn a_range_is_searched_alone_and_numbered_as_in_the_whole() {
    let scratch = project();
    let whole = query(&scratch, 1);
    scratch.write("whole.fa", &whole);
    scratch.write("cut.fa", format!(">b\n{}\n", &records(&whole)[0].1[20..70]));
    let search = |flags: &str| {
        let kinds = "--write pssm,a3m,columns,mutations --format csv,qstart,qend,sacc,evalue,qseq";
        scratch.psifer(&format!("search -d db.psdb {kinds} {flags}"))
    };
    let cut = search("-q cut.fa --out-dir cut").ok();
    let moved = cells(&cut).into_iter().map(|row| {
        let [start, end] = [0, 1].map(|it| 20 + row[it].parse::<usize>().unwrap());
        format!("{start},{end},{}\n", row[2..].join(","))
    });
    let moved = String::from_iter(moved);
    let ranged = "-q whole.fa --range 21-70 --out-dir run";
    assert!(moved.starts_with("21,70,"));
    assert_eq!(search(ranged).ok(), moved);
    assert_eq!(search(&format!("{ranged} --resume")).ok(), moved);
    assert_eq!(search("--update run --out-dir again").ok(), moved);
    assert_eq!(scratch.read("run/b.pssm"), scratch.read("cut/b.pssm"));
    assert!(scratch.read("run/b.a3m").starts_with(">b/21-70 the head"));
    assert!(cells(&scratch.read("run/b.columns.csv"))[1][0] == "21");
    let first = format!("{}21", &records(&whole)[0].1[20..21]);
    assert!(cells(&scratch.read("run/b.mutations.csv"))[1][0].starts_with(&first));

    search("-q whole.fa --range 20-70 --out-dir run --resume").fails(2, "another query");
    search("-q whole.fa --range 81-90 --out-dir new").fails(2, "outside b/1-80");
    search("-q whole.fa --range 0-9 --out-dir new").fails(2, "counted from 1");
    let some = search("-q q.fa --range 55-500 --out-dir new");
    some.fails(1, "outside c/1-50");
    assert_eq!(cells(&scratch.read("new/b.columns.csv")).len(), 1 + 26);
}
