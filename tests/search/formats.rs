//! Files of every released format version keep opening.

use crate::rows;
use crate::support::Scratch;

const DATABASE: &str = "fixtures/formats/v1.psdb";
const CHECKPOINT: &str = "fixtures/formats/v1.ckpt";

#[test]
fn a_version_1_database_opens_whole() {
    let scratch = Scratch::new();
    scratch.psifer(&format!("info {DATABASE} --verify")).ok();
    let search = |database: &str| {
        scratch
            .psifer(&format!(
                "search -q fixtures/formats/query.fa -d {database}"
            ))
            .ok()
    };
    assert!(rows(&search(DATABASE)).len() > 5);
    assert_eq!(search(DATABASE), search("fixtures/formats/targets.fa"));
}

#[test]
fn a_version_1_checkpoint_opens_whole() {
    let scratch = Scratch::new();
    assert!(
        scratch
            .psifer(&format!("info {CHECKPOINT} --verify"))
            .ok()
            .contains("round 2")
    );
    scratch
        .psifer(&format!("profile {CHECKPOINT} -o v1.pssm"))
        .ok();
    assert_eq!(
        scratch.read("v1.pssm"),
        scratch.read("fixtures/formats/v1.pssm")
    );

    std::fs::create_dir(scratch.path("run")).unwrap();
    std::fs::copy(scratch.path(CHECKPOINT), scratch.path("run/P0A9X9.ckpt")).unwrap();
    let run = scratch.psifer(&format!(
        "search -q fixtures/formats/query.fa -d {DATABASE} --out-dir run --resume --method psiblast"
    ));
    assert!(rows(&run.ok()).len() > 5);
}

#[test]
fn a_steered_version_1_checkpoint_of_the_default_method_opens_whole() {
    let scratch = Scratch::new();
    let checkpoint = "fixtures/formats/v1-forward.ckpt";
    scratch
        .psifer(&format!("profile {checkpoint} -o v1.pssm"))
        .ok();
    assert_eq!(
        scratch.read("v1.pssm"),
        scratch.read("fixtures/formats/v1-forward.pssm")
    );

    std::fs::create_dir(scratch.path("run")).unwrap();
    std::fs::copy(scratch.path(checkpoint), scratch.path("run/P0A9X9.ckpt")).unwrap();
    let settings = "--without ends --inclusion 1 --max-depth 5000 --format table,sseqid,included";
    let run = scratch.psifer(&format!(
        "search -q fixtures/formats/query.fa -d {DATABASE} --out-dir run --resume {settings}"
    ));
    let excluded = scratch.read("fixtures/formats/excluded.txt");
    let table = run.ok();
    assert!(
        rows(&table).contains(&vec![excluded.trim(), "0"]),
        "{table}"
    );
}
