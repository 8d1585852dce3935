use std::fs;

use crate::support::{PSIFER, Run, Scratch};
use crate::{DEMO, fact, search};

/// The string that the golden databases' sequences are mutants of.
pub const QUERY: &str =
    ">q\nMKVLAAGIVGLSTAHELAKRGWDVTVIEARDRVGGRIWTERLDGFTFEHGPQYFHPSHPEFQALVEEW\n";

fn with_query() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("query.fa", QUERY);
    scratch
}

/// Copies a golden volume into the scratch folder.
fn copy_volume(scratch: &Scratch, from: &str, to: &str) {
    for suffix in ["pin", "phr", "psq"] {
        let from = scratch.path(&format!("fixtures/blastdb/{from}.{suffix}"));
        fs::copy(from, scratch.path(&format!("{to}.{suffix}"))).unwrap();
    }
}

#[test]
fn volumes_give_what_their_fasta_gives() {
    let scratch = with_query();
    let table = search(&scratch, "query.fa", "fixtures/blastdb/ids.fa");
    for name in ["plain4", "plain4.psq", "volumes5", "volumes5.pal"] {
        assert_eq!(
            search(&scratch, "query.fa", &format!("fixtures/blastdb/{name}")),
            table,
            "{name}"
        );
    }
}

#[test]
fn conversion_keeps_the_ids_of_the_tables() {
    let scratch = with_query();
    scratch
        .psifer("makedb fixtures/blastdb/parsed5 -o db.psdb")
        .ok();
    let table = search(&scratch, "query.fa", "db.psdb");
    assert!(table.contains("\tNP_000001.2\t"));
    assert_eq!(
        table,
        search(&scratch, "query.fa", "fixtures/blastdb/parsed5")
    );
}

#[test]
fn names_are_looked_up_here_and_then_in_blastdb() {
    let scratch = Scratch::new();
    let title = |name| {
        let mut info = scratch.command(PSIFER);
        info.env("BLASTDB", "absent:fixtures/blastdb")
            .args(["info", name]);
        fact(&Run::of(&mut info).ok(), "title")
    };
    assert_eq!(title("parsed4"), "Parsed ids");
    assert_eq!(title("parsed4 volumes5"), "Parsed ids; Plain ids");
    copy_volume(&scratch, "plain4", "parsed4");
    assert_eq!(title("parsed4"), "Plain ids");
}

#[test]
fn ncbis_front_end_prefers_volumes_to_the_fasta_of_their_name() {
    let scratch = with_query();
    scratch.write("nr.fa", QUERY);
    copy_volume(&scratch, "parsed5", "nr.fa");
    let table = scratch
        .psifer("psiblast -query query.fa -db nr.fa -outfmt 6")
        .ok();
    assert!(table.contains("\tNP_000001.2\t"));
    assert_eq!(fact(&scratch.psifer("info nr.fa").ok(), "sequences"), "1");
}

#[test]
fn a_list_that_names_nothing_finds_nothing() {
    let scratch = with_query();
    scratch.write("ids", "absent\n");
    let run = scratch
        .psifer("psiblast -query query.fa -db fixtures/blastdb/parsed5 -seqidlist ids -outfmt 6");
    assert!(run.stderr.contains("none of the listed ids"), "{run:?}");
    assert_eq!(run.ok(), "");
}

#[test]
fn what_cannot_be_searched_is_named() {
    let scratch = Scratch::new();
    scratch
        .psifer("info fixtures/blastdb/dna")
        .fails(3, "nucleotide BLAST database");
    scratch.psifer("info nr").fails(3, "$BLASTDB");
    copy_volume(&scratch, "plain4", "db");
    scratch
        .psifer("makedb db -o db.psq")
        .fails(2, "also an input");
    scratch.write("db.psq", [0; 100]);
    scratch
        .psifer("info db")
        .fails(3, "db.psq: the BLAST volume is damaged");
    fs::remove_file(scratch.path("db.phr")).unwrap();
    scratch.psifer("info db").fails(3, "db.phr: No such file");
}

#[test]
#[ignore = "needs makeblastdb and blastdbcmd"]
fn real_volumes_read_as_blastdbcmd_reads_them() {
    let scratch = Scratch::new();
    let ncbi = |line: &str| {
        let mut words = line.split(' ');
        Run::of(scratch.command(words.next().unwrap()).args(words)).ok()
    };
    for version in [4, 5] {
        for (name, flag) in [("plain", ""), ("parsed", " -parse_seqids")] {
            let name = format!("{name}{version}");
            ncbi(&format!(
                "makeblastdb -in {DEMO} -dbtype prot -out {name} -max_file_sz 500KB -blastdb_version {version}{flag}"
            ));
            scratch.write(
                "dump.fa",
                ncbi(&format!("blastdbcmd -db {name} -entry all")),
            );
            scratch.psifer(&format!("makedb {name} -o ours.psdb")).ok();
            assert!(
                scratch
                    .psifer(&format!("info {name} --verify"))
                    .ok()
                    .contains("volumes")
            );
            assert_eq!(
                scratch.psifer("info ours.psdb").ok(),
                scratch.psifer("info dump.fa").ok(),
                "{name}"
            );
        }
    }
}
