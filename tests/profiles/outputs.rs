//! The files that `psifer profile` writes.

use crate::SHALLOW;
use crate::support::{Run, Scratch};

/// Repeated, empty and reserved ids, rare letters, insertions at both ends, and a row of gaps.
const ODD: &str = ">ss_query\nMKVLAWGHEDRSTYFP\n>x\nggMKVLSWGHEDKSTYFPkk\n>x\nMRV*AWG--DRSqqTYFP\n\
    >#=GC\nMKILAWGHUDRSTYO-\n>\n--VLAWBHEDRZTJFP\n>//\n----------------\n>sa_1 caf\u{e9}\nMKVMAFGHEDRSTWFP\n";

#[test]
fn the_master_is_a_row_or_the_consensus() {
    let scratch = Scratch::new();
    scratch.write("in.afa", ">a\nMK-VL\n>b\nMRGI-\n>c\nLRGI-\n");
    let first_record = |flags: &str| {
        scratch
            .psifer(&format!("profile in.afa {flags} -o out.a3m"))
            .ok();
        Vec::from_iter(scratch.read("out.a3m").lines().take(2)).join(" ")
    };
    assert_eq!(first_record(""), ">a MKVL");
    assert_eq!(first_record("--master 3"), ">c LRGI");
    assert_eq!(first_record("--master b"), ">b MRGI");
    assert_eq!(first_record("--consensus"), ">a-consensus MRGI");
    scratch
        .psifer("profile in.afa --master d")
        .fails(1, "in.afa: no row is named 'd'");
}

#[test]
fn a_refusal_writes_nothing() {
    let scratch = Scratch::new();
    scratch.psifer(&format!("profile {SHALLOW} -o a.ckpt")).ok();
    scratch.write("kept.pssm", "earlier");
    scratch.write("ragged.afa", ">a\nMKV\n>b\nMK\n");
    for (arguments, code, cause) in [
        ("ragged.afa", 1, "ragged.afa:3: row 'b' has 2 columns"),
        ("a.ckpt -o b.a3m", 2, "a .a3m file needs an alignment"),
        ("a.ckpt --weights none", 2, "needs an alignment"),
        ("a.ckpt --consensus", 2, "needs an alignment"),
        ("a.ckpt -o a.ckpt", 2, "also an input"),
        ("a.ckpt -o b.txt", 2, "one of ckpt, pssm"),
    ] {
        scratch
            .psifer(&format!("profile -o kept.pssm {arguments}"))
            .fails(code, cause);
        assert_eq!(scratch.read("kept.pssm"), "earlier");
    }
}

#[test]
#[ignore = "needs hmmbuild and hhmake"]
fn hmmer_and_hh_suite_read_an_alignment_with_odd_ids() {
    let scratch = Scratch::new();
    scratch.write("odd.a3m", ODD);
    scratch.psifer("profile odd.a3m -o out.sto -o out.a3m").ok();
    let hmmbuild = ["--amino", "--hand", "out.hmm", "out.sto"];
    Run::of(scratch.command("hmmbuild").args(hmmbuild)).ok();
    let hmm = scratch.read("out.hmm");
    assert!(
        hmm.contains("LENG  16\n") && hmm.contains("NSEQ  7\n"),
        "{hmm}"
    );
    Run::of(
        scratch
            .command("hhmake")
            .args(["-i", "out.a3m", "-o", "out.hhm"]),
    )
    .ok();
    let hhm = scratch.read("out.hhm");
    assert!(
        hhm.contains("LENG  16 match") && hhm.contains("out of 7 sequences"),
        "{hhm}"
    );
}
