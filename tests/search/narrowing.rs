//! Rounds that skip the targets that scored worst in the round before.

use crate::support::Scratch;
use crate::{random_protein, rows};

#[test]
fn round_3_skips_only_chance_hits_and_resumes_exactly() {
    let scratch = Scratch::new();
    // No smaller database is skipped through.
    let strangers: String = (0..10_000)
        .map(|seed| format!(">stranger{seed}\n{}\n", random_protein(seed, 1000)))
        .collect();
    scratch.write(
        "db.fa",
        scratch.read("fixtures/demo/database.fa") + &strangers,
    );
    scratch.psifer("makedb db.fa -o db.psdb").ok();
    let search = |flags: &str| {
        let report = "--evalue 1000 --format table,sseqid,evalue";
        scratch
            .psifer(&format!("search -d db.psdb {report} {flags}"))
            .ok()
    };
    let query = "-q fixtures/demo/query.fa";
    let narrowed = search(&format!("{query} --rounds 3"));
    search(&format!("{query} --rounds 2 --out-dir run"));
    let whole = search("--profile run/P68871.ckpt --rounds 1");
    assert_eq!(
        search(&format!("{query} --rounds 3 --out-dir run --resume")),
        narrowed
    );

    let (narrowed, whole) = (rows(&narrowed), rows(&whole));
    let skipped: Vec<_> = whole.iter().filter(|row| !narrowed.contains(row)).collect();
    assert!(!skipped.is_empty() && narrowed.iter().all(|row| whole.contains(row)));
    assert!(
        skipped
            .iter()
            .all(|row| row[1].parse::<f64>().unwrap() > 0.1),
        "{skipped:?}"
    );
}
