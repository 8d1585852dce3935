//! psiblast's rules: what is saved, what is refused, and with which exit code.

use crate::support::{PSIFER, Run, Scratch};
use crate::{column, layouts, residues, run, workspace};

fn psiblast(scratch: &Scratch, flags: &str) -> Run {
    run(scratch, &format!("psifer psiblast {flags}"))
}

/// The PSSMs that a run leaves, by the endings of their names.
fn saved(flags: &str) -> Vec<(String, String)> {
    let scratch = workspace();
    psiblast(
        &scratch,
        &format!("{flags} -db plain -evalue 1e-5 -inclusion_ethresh 1e-12 -out_ascii_pssm p"),
    )
    .ok();
    let endings = ["", ".1", ".2", ".3", ".4", ".5"].into_iter();
    let existing = endings.filter(|ending| scratch.path(&format!("p{ending}")).exists());
    existing
        .map(|ending| (ending.to_owned(), scratch.read(&format!("p{ending}"))))
        .collect()
}

fn endings(flags: &str) -> String {
    saved(flags).into_iter().map(|(ending, _)| ending).collect()
}

#[test]
fn the_pssm_that_the_last_round_searched_with_is_saved() {
    let each =
        saved("-query query.fa -num_iterations 2 -save_each_pssm -save_pssm_after_last_round");
    let [(_, first), (_, second)] = &each[..] else {
        panic!("{each:?}")
    };
    assert_ne!(first, second);
    let only = |pssm: &String| [(String::new(), pssm.clone())];
    assert_eq!(saved("-query query.fa"), []);
    assert_eq!(
        saved("-query query.fa -save_pssm_after_last_round"),
        only(first)
    );
    assert_eq!(saved("-query query.fa -num_iterations 2"), only(first));
    assert_eq!(
        saved("-query query.fa -num_iterations 3 -num_alignments 0"),
        only(second)
    );
    // The second query finds nothing, and so replaces nothing.
    assert_eq!(
        saved("-query queries.fa -num_iterations 2 -save_pssm_after_last_round"),
        only(second)
    );
}

#[test]
fn a_pssm_that_is_not_saved_is_a_warning() {
    let scratch = workspace();
    let save = |flags: &str| {
        psiblast(
            &scratch,
            &format!("-db plain -evalue 1e-5 -out_pssm p {flags}"),
        )
    };
    save("-query query.fa").fails(0, "saves no PSSM; add -save_pssm_after_last_round");
    run(&scratch, "psifer blastpgp -i query.fa -d plain -Q p").fails(0, "raise -j to 2");
    assert!(!scratch.path("p").exists());
    save("-query queries.fa -num_iterations 2").fails(0, "none: no hits, so no PSSM is saved");
    assert_eq!(save("-query query.fa -num_iterations 2").stderr, "");
}

/// NCBI's psiblast prints the same zeros.
#[test]
fn xml_and_json_print_an_evalue_under_1e_180_as_zero() {
    let scratch = workspace();
    let long =
        residues(&scratch.read("query.fa")) + &residues(&scratch.read("fixtures/demo/query.fa"));
    scratch.write("long.fa", format!(">long\n{long}\n"));
    for (format, zero) in [(5, "<Hsp_evalue>0</Hsp_evalue>"), (15, "\"evalue\": 0,")] {
        let flags = format!("-query long.fa -subject long.fa -outfmt {format}");
        assert!(psiblast(&scratch, &flags).ok().contains(zero), "{format}");
    }
}

#[test]
fn a_given_pssm_is_the_first_one_saved() {
    assert_eq!(endings("-in_pssm checkpoint.asn -save_each_pssm"), ".1");
    assert_eq!(
        endings("-in_msa alignment.fa -num_iterations 2 -save_each_pssm"),
        ".1.2"
    );
}

#[test]
fn a_batch_numbers_its_pssms_on_and_survives_a_bad_query() {
    let scratch = workspace();
    let (first, last) = (
        scratch.read("query.fa"),
        &residues(&scratch.read("query.fa"))[10..],
    );
    scratch.write("batch.fa", format!("{first}>bad\nMK?V\n>last\n{last}\n"));
    let flags =
        "-query batch.fa -db plain -num_iterations 2 -outfmt 6 -num_threads 2 -out_ascii_pssm p";
    let each = psiblast(&scratch, &format!("{flags} -save_each_pssm"));
    each.fails(1, "batch.fa:5");
    let mut ids = column(&each.stdout, 0);
    ids.dedup();
    assert_eq!(ids, ["P0AA25", "last"]);
    assert_eq!(layouts::ascii_pssm(&scratch.read("p.2"), 5).query, last);
    psiblast(&scratch, flags).fails(1, "bad");
    assert_eq!(scratch.read("p"), scratch.read("p.2"));
}

#[test]
fn a_location_gives_positions_and_a_pssm_of_the_whole_query() {
    let scratch = workspace();
    let flags = "-query query.fa -db plain -query_loc 20-100 -num_iterations 2 -out_ascii_pssm p";
    let table = psiblast(
        &scratch,
        &format!("{flags} -outfmt \"6 qstart qend pident\""),
    )
    .ok();
    assert_eq!(table.matches("20\t100\t100.000\n").count(), 2, "{table}");
    let pssm = layouts::ascii_pssm(&scratch.read("p"), 5);
    assert_eq!(pssm.query, residues(&scratch.read("query.fa")));
    // BLOSUM62's row for the first residue, M, begins with A, R, N and D.
    assert_eq!(pssm.rows[0][..4], [-1.0, -1.0, -2.0, -3.0]);
}

#[test]
fn an_x_of_the_master_takes_scores_only_if_the_master_is_ignored() {
    let scratch = workspace();
    scratch.write(
        "family.fa",
        ">master\nMVXWTDAER\n>a\nMVHWTAEEK\n>b\nMAHLSDEEK\n",
    );
    let histidine = |flag: &str| {
        psiblast(
            &scratch,
            &format!("-in_msa family.fa -subject query.fa -out_ascii_pssm p {flag}"),
        )
        .ok();
        layouts::ascii_pssm(&scratch.read("p"), 3).rows[2][8]
    };
    assert_eq!(["", "-ignore_msa_master"].map(histidine), [-1.0, 7.0]);
}

#[test]
fn lists_and_limits_narrow_the_report() {
    let scratch = workspace();
    scratch.write("ids", "Q15084\r\n\r\nP21610\r\n");
    let flags = "-query query.fa -db parsed -evalue=1e-5 -outfmt 6 -seqidlist ids";
    assert_eq!(
        column(&psiblast(&scratch, flags).ok(), 1),
        ["P21610", "Q15084", "Q15084"]
    );
    let table = psiblast(&scratch, &format!("{flags} -max_hsps 1")).ok();
    assert_eq!(column(&table, 1), ["P21610", "Q15084"]);
}

/// The scores are those of NCBI's psiblast.
#[test]
fn seg_masks_the_query_unless_softly() {
    let scratch = workspace();
    let sequence = "MSDKIIHLTDDSFDTDVLKADGAILVDFWAEWCGPCKMIAPILDEIADQQQQQQQQQQQQQQQQQQPPPPPPAPPPPP\
        EYQGKLTVAKLNIDQNPGTAPKYGIRGIPTLL";
    scratch.write("simple.fa", format!(">simple\n{sequence}\n"));
    let score = |seg: &str| {
        let flags = format!(
            "-query simple.fa -subject simple.fa -max_hsps 1 -outfmt \"6 score\" -seg {seg}"
        );
        psiblast(&scratch, &flags).ok()
    };
    assert_eq!(
        ["no", "yes", "\"12 2.2 2.5\""].map(score),
        ["551\n", "384\n", "384\n"]
    );
    assert_eq!(score("yes -soft_masking true"), "551\n");
}

#[test]
fn a_link_by_that_name_finds_blastdb_and_reads_standard_input() {
    let (data, scratch) = (workspace(), Scratch::new());
    let link = scratch.path("psiblast");
    std::os::unix::fs::symlink(PSIFER, &link).unwrap();
    let version = Run::of(scratch.command(&link).arg("-version")).ok();
    assert!(
        version.starts_with("psiblast: 2.12.0+\n Package: psifer "),
        "{version}"
    );
    assert!(
        Run::of(scratch.command(&link).arg("-h"))
            .ok()
            .contains("\n  -inclusion_ethresh ")
    );

    let mut search = scratch.command(&link);
    search
        .args(["-db", "plain", "-outfmt", "6"])
        .env("BLASTDB", data.path(""));
    search.stdin(std::fs::File::open(data.path("query.fa")).unwrap());
    assert_eq!(
        Run::of(&mut search).ok().lines().next(),
        data.read("table.tsv").lines().next()
    );
}

#[test]
fn errors_name_their_cause_under_blasts_exit_codes() {
    let scratch = workspace();
    for (flags, code, cause) in [
        ("-html", 1, "-html is not supported"),
        ("-ipglist 1", 1, "-ipglist is not supported"),
        ("-outfmt 11", 1, "format `11` is not supported"),
        ("-outfmt \"6 scomnames\"", 1, "`scomnames` is not supported"),
        ("-seg \"10 1.8 2.1\"", 1, "not supported"),
        ("-evalue 0", 1, "'-evalue <E>'"),
        ("-evalue", 1, "-evalue needs a value"),
        ("-evalue 1 -evalue 2", 1, "multiple times"),
        ("stray", 1, "`stray` follows no flag"),
        ("-gapopen 3", 1, "3/1 are not supported for BLOSUM62"),
        ("-matrix GONNET", 1, "choose from BLOSUM45"),
        ("-in_msa alignment.fa", 1, "cannot be used with"),
        (
            "-max_target_seqs 5 -num_alignments 5",
            1,
            "cannot be used with",
        ),
        ("-save_each_pssm", 1, "-out_pssm"),
        (
            "-num_alignments 0 -outfmt 6",
            1,
            "no hits would be reported",
        ),
        ("-query_loc 200-300", 1, "past the end of P0AA25"),
        ("-out missing/report", 1, "missing/report"),
        ("-out_pssm missing/pssm", 1, "missing/pssm"),
        ("-out query.fa", 1, "also an input"),
        ("-out_ascii_pssm plain.psq", 1, "also an input"),
        ("-out /dev/full", 6, "/dev/full"),
    ] {
        psiblast(&scratch, &format!("-query query.fa -db plain {flags}")).fails(code, cause);
    }
    psiblast(&scratch, "-query query.fa").fails(1, "-db <NAME>|-subject <FILE>");
    psiblast(&scratch, "-query missing.fa -db plain").fails(1, "missing.fa");
    psiblast(&scratch, "-query query.fa -subject missing.fa").fails(1, "missing.fa");
    psiblast(&scratch, "-query query.fa -db missing").fails(2, "missing");
    psiblast(&scratch, "-in_pssm query.fa -db plain").fails(1, "not a PSSM");
    assert_eq!(psiblast(&scratch, "-query /dev/null -db plain").ok(), "");
}
