//! Files of every released format version keep opening.

use psifer::Checkpoint;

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

#[test]
fn checkpoints_with_the_keys_of_0_3_are_rewritten_byte_for_byte() {
    let scratch = Scratch::new();
    for name in ["updated", "marginal", "lost-relatives", "second-family"] {
        let file = format!("fixtures/formats/v1-{name}.ckpt");
        let checkpoint = Checkpoint::load(scratch.path(&file)).unwrap();
        let mut bytes = Vec::new();
        checkpoint.write(&mut bytes).unwrap();
        assert!(bytes == scratch.bytes(&file), "{name}");
    }
}

#[test]
fn checkpoints_of_0_3_keep_their_ranges_and_their_pssms() {
    let scratch = Scratch::new();
    for (name, range) in [("v1-updated", "5-40"), ("v1-marginal", "50-70")] {
        let stem = format!("fixtures/formats/{name}");
        let info = scratch.psifer(&format!("info {stem}.ckpt --verify")).ok();
        assert!(info.contains(&format!(" {range}\n")), "{info}");
        let pssm = scratch.psifer(&format!("profile {stem}.ckpt")).ok();
        assert_eq!(pssm, scratch.read(&format!("{stem}.pssm")));
    }
}

/// The sorted ids of those rows of a table of `sacc,new` that have this mark.
fn marked<'a>(table: &'a str, mark: &str) -> Vec<&'a str> {
    let rows = rows(table).into_iter().filter(|row| row[1] == mark);
    let mut ids = Vec::from_iter(rows.map(|row| row[0]));
    ids.sort_unstable();
    ids
}

#[test]
fn an_update_of_0_3_still_knows_the_earlier_runs_ids_by_their_hashes() {
    const UPDATED: &str = "fixtures/formats/v1-updated.ckpt";
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("run")).unwrap();
    scratch.write("run/P0A9X9.ckpt", scratch.bytes(UPDATED));
    let run = scratch.psifer(&format!(
        "search -q fixtures/formats/query.fa -d {DATABASE} --out-dir run --resume --range 5-40 \
         --exclude-taxa 9606 --without rescoring,tags --format table,sacc,new"
    ));
    let table = run.ok();
    // The earlier database lacked the last four of the twelve targets.
    assert_eq!(
        marked(&table, "1"),
        ["Q41188", "Q61CX7", "Q9VRN5", "Q9ZCP9"]
    );
    assert_eq!(marked(&table, "0").len(), 8);

    let again = scratch.psifer(&format!("search --update {UPDATED} -d {DATABASE}"));
    again.fails(2, "the run had --exclude-taxa 9606");
}

#[test]
fn a_run_of_0_3_still_knows_a_hit_that_it_did_not_include() {
    let run = Scratch::new().psifer(&format!(
        "search --update fixtures/formats/v1-marginal.ckpt -d {DATABASE} --format table,sacc,new"
    ));
    // At E = 0.004 the hit was not included, so the file has only the hash of its id.
    let table = run.ok();
    assert!(marked(&table, "0").contains(&"E0J1Q3"), "{table}");
}

#[test]
fn a_database_of_0_3_keeps_its_taxids() {
    const TAXIDS: &str = "fixtures/formats/v1-taxids.psdb";
    let scratch = Scratch::new();
    scratch.psifer(&format!("info {TAXIDS} --verify")).ok();
    let run = scratch.psifer(&format!(
        "search -q fixtures/taxonomy/query.fa -d {TAXIDS} --rounds 1 \
         --format table,sacc,staxid,staxids"
    ));
    let table = run.ok();
    // These are from `merged.taxids` and `uniprot.fa`. Only the last has its taxid in its title.
    for row in [
        ["WP_000000001.1", "9606", "562;9606;10090"],
        ["2XYZ_A", "562", "562"],
        ["XP_000002.1", "N/A", "0"],
        ["retired", "662101", "662101"],
    ] {
        assert!(rows(&table).contains(&row.to_vec()), "{table}");
    }
}

#[test]
fn a_library_of_0_3_keeps_its_names() {
    const LIBRARY: &str = "fixtures/formats/v2-families.psdb";
    let scratch = Scratch::new();
    scratch.psifer(&format!("info {LIBRARY} --verify")).ok();
    let columns = "table,sname,saccession,sclan,sdescription";
    let names = |query: &str| {
        let search = format!("search -q {query} -d {LIBRARY} --evalue 1e-6 --format {columns}");
        scratch.psifer(&search).ok()
    };
    // These are the `#=GF` lines of `families.sto`.
    assert_eq!(
        names("fixtures/formats/query.fa"),
        "CspB\tXF00002.3\tXL0001\tCold shock protein B\n\
         CspE\tXF00003.2\tXL0001\tCold shock protein E\n"
    );
    assert_eq!(
        names("fixtures/ncbi/query.fa"),
        "Trx\tXF00001.1\tN/A\tPart of thioredoxin\n"
    );
}
