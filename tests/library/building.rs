//! What a library is made from.

use std::fs;

use crate::support::{Run, Scratch};
use crate::{FAMILIES, SEQUENCES, project, rows};

const QUERY: &str = "fixtures/formats/query.fa";

const PFAM: &str = "\
# STOCKHOLM 1.0
#=GF ID   CSD
#=GF AC   PF00313.1
#=GF DE   Cold-shock domain
#=GS A/1-9 AC P0A9X9.2
A/1-9 ...KWFNADKGFGFITPDDGSKDVFVHFSAI
B/3-9 GTVKWFNSEKGFGFIEVEG.QDDVFVHFSAI
C/2-9 GTVKWFNAEKGFGFIEREG.GDDVFVHFSAI
//
# STOCKHOLM 1.0
#=GF ID   Other
A/1-9 WCGPCKMIAPILDEIADEY
B/1-9 WCGPCRMIAPVLEELAKEY
//
";

/// The title and the length of each profile that the cold shock protein finds at any E-value.
fn contents(scratch: &Scratch, library: &str) -> Vec<(String, String)> {
    let flags = "--exhaustive --evalue 1e9 --format table,stitle,slen";
    let table = scratch
        .psifer(&format!("search -q {QUERY} -d {library} {flags}"))
        .ok();
    let mut found = Vec::from_iter(rows(&table).iter().map(|it| (it[0].into(), it[1].into())));
    found.dedup();
    found
}

fn pairs<const N: usize>(expected: [(&str, &str); N]) -> Vec<(String, String)> {
    expected.map(|(a, b)| (a.into(), b.into())).into()
}

/// Writes HH-suite's two files for these entries.
pub(crate) fn write_ffindex(scratch: &Scratch, stem: &str, entries: &[(&str, &str)]) {
    let (mut data, mut index) = (String::new(), String::new());
    for (name, entry) in entries {
        index += &format!("{name}\t{}\t{}\n", data.len(), entry.len() + 1);
        data += &format!("{entry}\0");
    }
    scratch.write(&format!("{stem}.ffdata"), data);
    scratch.write(&format!("{stem}.ffindex"), index);
}

#[test]
fn a_family_of_pfam_is_anchored_on_its_consensus_under_its_name() {
    let scratch = Scratch::new();
    scratch.write("Pfam-A.seed", PFAM);
    scratch
        .psifer("makedb --profiles Pfam-A.seed -o pfam.psdb")
        .ok();
    // One column of the first family's 31 is mostly gaps.
    let expected = [("CSD PF00313.1 Cold-shock domain", "30"), ("Other", "19")];
    assert_eq!(contents(&scratch, "pfam.psdb"), pairs(expected));
}

#[test]
fn a_bad_family_stops_the_build_unless_it_is_skipped() {
    let scratch = Scratch::new();
    scratch.write("out.psdb", "earlier");
    for (bad, cause) in [
        ("GTVKW7", "bad.sto:7: '7' in row"),
        ("GTVK", "bad.sto:7: row 'B/3-9' has"),
    ] {
        scratch.write("bad.sto", PFAM.replacen("GTVKWF", bad, 1));
        scratch
            .psifer("makedb --profiles bad.sto -o out.psdb")
            .fails(1, cause);
        assert_eq!(scratch.read("out.psdb"), "earlier");
        let run = scratch.psifer("makedb --profiles bad.sto -o rest.psdb --skip-bad");
        run.fails(0, cause);
        assert_eq!(contents(&scratch, "rest.psdb"), pairs([("Other", "19")]));
    }
    scratch.write("short.sto", &PFAM[..PFAM.len() - 9]);
    let run = scratch.psifer("makedb --profiles short.sto -o out.psdb --skip-bad");
    run.fails(1, "cut short");
}

#[test]
fn a_database_of_hh_suite_goes_by_any_of_its_names() {
    let scratch = Scratch::new();
    let chain = ">ss_dssp\nCEEEEECCCCEEE\n>1CSP_A Cold shock\nGKVKWFNSEKGFG\n>b\nGTVKWFNAdDKGFG\n";
    let family = "#PF00085 Thioredoxin\n>x_consensus\nWCGPCKMIA\n>a\nWCGPCKMIA\n>b\nWCPHCRALA\n";
    fs::create_dir(scratch.path("hh")).unwrap();
    write_ffindex(
        &scratch,
        "hh/pdb70_a3m",
        &[("1CSP_A", chain), ("PF00085", family)],
    );
    write_ffindex(&scratch, "hh/pdb70_cs219", &[("1CSP_A", "\u{1}")]);
    for name in [
        "hh",
        "hh/pdb70",
        "hh/pdb70_a3m.ffdata",
        "hh/pdb70_a3m.ffindex",
    ] {
        scratch
            .psifer(&format!("makedb --profiles {name} -o hh.psdb"))
            .ok();
        let expected = [("1CSP_A Cold shock", "13"), ("PF00085 Thioredoxin", "9")];
        assert_eq!(contents(&scratch, "hh.psdb"), pairs(expected));
    }

    let make = |name: &str| scratch.psifer(&format!("makedb --profiles {name} -o hh.psdb"));
    make("hh/pdb70_cs219.ffindex").fails(1, "holds no plain alignments");
    for (index, cause) in [
        ("\n1CSP_A\t0\tmany\n", "ffindex:2: expected an entry's name"),
        ("1CSP_A\t0\t20\n", "ffindex:1: no entry of"),
        ("1CSP_A\t9999\t99999999999999\n", "ffindex:1: no entry of"),
    ] {
        scratch.write("hh/pdb70_a3m.ffindex", index);
        make("hh").fails(1, cause);
    }
    write_ffindex(&scratch, "hh/pdb70_a3m", &[("2BAD_A", ">a\nMKV\n>b\nMK\n")]);
    make("hh").fails(1, "pdb70_a3m.ffdata(2BAD_A):3: row 'b'");
}

#[test]
fn of_a_searchs_folder_only_the_checkpoints_are_taken() {
    let scratch = Scratch::new();
    let outputs = "--out-dir run --write a3m,asn,pssm,sto,fasta,html -o run/hits.tsv";
    scratch
        .psifer(&format!("search -q {QUERY} -d {SEQUENCES} {outputs}"))
        .ok();
    scratch.psifer("makedb --profiles run -o folder.psdb").ok();
    scratch
        .psifer("makedb --profiles run/P0A9X9.ckpt -o file.psdb")
        .ok();
    assert!(scratch.bytes("folder.psdb") == scratch.bytes("file.psdb"));

    for kind in ["a3m", "asn", "pssm", "sto"] {
        scratch
            .psifer(&format!("makedb --profiles run/P0A9X9.{kind} -o one.psdb"))
            .ok();
        let [(title, length)] = &contents(&scratch, "one.psdb")[..] else {
            panic!("one profile from the {kind}");
        };
        assert!(
            title.starts_with("P0A9X9") && length == "70",
            "{kind}: {title}"
        );
    }
}

#[test]
fn threads_and_copying_change_no_byte() {
    let scratch = project();
    scratch
        .psifer(&format!(
            "makedb --profiles {FAMILIES} -o one.psdb --threads 1"
        ))
        .ok();
    scratch
        .psifer("makedb --profiles folds.psdb -o copy.psdb --threads 3")
        .ok();
    psifer::Database::open(scratch.path("copy.psdb"))
        .unwrap()
        .save(scratch.path("saved.psdb"))
        .unwrap();
    for name in ["one.psdb", "copy.psdb", "saved.psdb"] {
        assert!(scratch.bytes(name) == scratch.bytes("folds.psdb"), "{name}");
    }
}

#[test]
fn what_holds_no_profile_is_refused() {
    let scratch = project();
    fs::create_dir(scratch.path("empty")).unwrap();
    for (arguments, code, cause) in [
        (
            "--profiles empty -o x.psdb",
            1,
            "no file in this folder ends in .ckpt",
        ),
        ("--profiles missing -o x.psdb", 1, "missing: No such file"),
        (
            "--profiles fixtures/formats/v1.psdb -o x.psdb",
            1,
            "holds sequences",
        ),
        (
            "--profiles fixtures/demo/queries.fa -o x.psdb",
            1,
            "not aligned",
        ),
        ("--profiles folds.psdb -o folds.psdb", 2, "also an input"),
        (
            "--profiles folds.psdb -o x.psdb --index",
            2,
            "cannot be used with",
        ),
        ("folds.psdb --index", 2, "takes no seed index"),
    ] {
        scratch
            .psifer(&format!("makedb {arguments}"))
            .fails(code, cause);
    }
    assert!(!scratch.path("x.psdb").exists());
}

#[test]
fn info_counts_the_profiles_and_finds_damage_that_a_search_survives() {
    let scratch = project();
    let seeds = scratch.read("fixtures/library/seeds.fa");
    let seeds = crate::records(&seeds);
    let columns: usize = seeds.iter().map(|it| it.1.len()).sum();
    let info = scratch.psifer("info folds.psdb --verify").ok();
    let counts = format!("profiles  {}\ncolumns   {columns}\n", seeds.len());
    assert!(info.contains("library") && info.contains(&counts), "{info}");

    // These slots are the extents and the library's own sections.
    let whole = scratch.bytes("folds.psdb");
    let word = |at: usize| u64::from_le_bytes(*whole[at..].first_chunk().unwrap()) as usize;
    for (slot, name) in [
        (1, "Extents"),
        (7, "Names"),
        (9, "Sources"),
        (10, "Scored"),
        (11, "Types"),
        (12, "Calibrations"),
        (15, "Links"),
    ] {
        let (start, len) = (word(56 + 24 * slot), word(64 + 24 * slot));
        for filling in [0, 0xff] {
            let mut damaged = whole.clone();
            damaged[start + len / 2..start + len].fill(filling);
            scratch.write("bad.psdb", damaged);
            scratch
                .psifer("info bad.psdb --verify")
                .fails(3, &format!("{name} fails its checksum"));
            scratch
                .psifer(&format!("search -q {QUERY} -d bad.psdb --evalue 1e9"))
                .ok();
        }
    }
    scratch
        .psifer("makedb --profiles bad.psdb -o x.psdb")
        .fails(3, "damaged");
    scratch.write("bad.psdb", &whole[..whole.len() - 1]);
    scratch
        .psifer(&format!("search -q {QUERY} -d bad.psdb"))
        .fails(3, "truncated");
}

#[test]
fn a_version_2_library_opens_whole_whatever_calibrated_it() {
    const LIBRARY: &str = "fixtures/formats/v2-library.psdb";
    let scratch = Scratch::new();
    scratch.psifer(&format!("info {LIBRARY} --verify")).ok();
    scratch
        .psifer(&format!("makedb --profiles {LIBRARY} -o renewed.psdb"))
        .ok();
    // The last section is the stamp, and then four bytes for each of the two profiles.
    let mut stale = scratch.bytes(LIBRARY);
    let end = stale.len();
    stale[end - 16..].fill(0);
    scratch.write("stale.psdb", stale);

    let search = |library: &str| scratch.psifer(&format!("search -q {QUERY} -d {library}"));
    let expected = search("renewed.psdb").ok();
    assert!(
        expected.starts_with("P0A9X9\tP0A9X9\t100.000\t"),
        "{expected}"
    );
    assert_eq!(search(LIBRARY).ok(), expected);
    assert_eq!(search("fixtures/formats/v2-linked.psdb").ok(), expected);
    search("stale.psdb").fails(0, "another version of psifer calibrated");
    assert_eq!(search("stale.psdb").ok(), expected);
}

#[test]
#[ignore = "needs psiblast, makeprofiledb and rpsblast"]
fn from_ncbis_checkpoints_a_sequence_finds_what_rpsblast_does() {
    let scratch = Scratch::new();
    let run = |line: &str| {
        let words: Vec<_> = line.split_whitespace().collect();
        Run::of(scratch.command(words[0]).args(&words[1..])).ok()
    };
    run("makeblastdb -in fixtures/demo/database.fa -dbtype prot -out demo");
    fs::create_dir(scratch.path("cdd")).unwrap();
    let mut list = String::new();
    for (title, letters) in crate::records(&scratch.read(crate::QUERIES)) {
        scratch.write("q.fa", format!(">lcl|{title}\n{letters}\n"));
        let file = format!("cdd/{}.smp", &title[..6]);
        run(&format!(
            "psiblast -query q.fa -parse_deflines -db demo -num_iterations 2 -save_pssm_after_last_round -out_pssm {file}"
        ));
        list += &format!("{file}\n");
    }
    scratch.write("cdd/Cdd.pn", list);
    run("makeprofiledb -in cdd/Cdd.pn -out rps");
    scratch.psifer("makedb --profiles cdd -o cdd.psdb").ok();

    let all = scratch.read("fixtures/demo/database.fa");
    let some = crate::records(&all).into_iter().step_by(10);
    scratch.write(
        "some.fa",
        String::from_iter(some.map(|it| format!(">{}\n{}\n", it.0, it.1))),
    );
    let theirs = run("rpsblast+ -query some.fa -db rps -evalue 0.001 -outfmt 6");
    let ours = scratch
        .psifer("search -q some.fa -d cdd.psdb --evalue 0.01")
        .ok();
    let (theirs, ours) = (rows(&theirs), rows(&ours));
    let is_found = |row: &&Vec<&str>| {
        ours.iter()
            .any(|it| it[0] == row[0] && it[1].ends_with(row[1]))
    };
    let found = theirs.iter().filter(is_found).count();
    assert!(
        theirs.len() > 30 && found * 100 >= theirs.len() * 95,
        "{found} of {}",
        theirs.len()
    );
}
