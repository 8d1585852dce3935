//! What each kind of library calls its profiles, and the large and bad files that a build survives.

use std::fs;

use crate::building::write_ffindex;
use crate::support::{PSIFER, Run, Scratch};
use crate::{records, rows};

const CASES: &str = "fixtures/domains";
const TOY: [&str; 4] = ["Toy", "PF99999.1", "N/A", "A toy family"];

/// The id and the four names of each profile that the toy sequence finds.
fn found(scratch: &Scratch) -> Vec<Vec<String>> {
    let format = "--format table,saccver,sname,saccession,sclan,sdescription --evalue 1e-6";
    let table = (scratch.psifer(&format!("search -q {CASES}/toy.fa -d lib.psdb {format}"))).ok();
    let owned = |row: &Vec<&str>| row.iter().map(|it| it.to_string()).collect();
    rows(&table).iter().map(owned).collect()
}

fn built(scratch: &Scratch, arguments: &str) -> Vec<Vec<String>> {
    (scratch.psifer(&format!("makedb --profiles {arguments} -o lib.psdb"))).ok();
    found(scratch)
}

#[test]
fn pfams_names_stay_apart_in_each_of_its_formats() {
    let scratch = Scratch::new();
    for (file, id) in [("toy.hmm", "Toy"), ("rf.sto", "Toy"), ("pfam", "PF99999.1")] {
        let expected = [[&[id][..], &TOY].concat()];
        assert_eq!(
            built(&scratch, &format!("{CASES}/{file}")),
            expected,
            "{file}"
        );
        fs::rename(scratch.path("lib.psdb"), scratch.path("first.psdb")).unwrap();
        assert_eq!(built(&scratch, "first.psdb"), expected, "a copy of {file}");
    }
    let first_row = &built(&scratch, &format!("{CASES}/other_annotation.a3m"))[0][0];
    assert_eq!(first_row, "SEQ1_TOY/5-64");
}

#[test]
fn a_clan_comes_from_the_family_or_from_pfams_table() {
    let scratch = Scratch::new();
    let family = scratch.read(&format!("{CASES}/rf.sto"));
    scratch.write(
        "clan.sto",
        family.replace("#=GF DE", "#=GF CL   CL0001\n#=GF DE"),
    );
    assert_eq!(built(&scratch, "clan.sto")[0][3], "CL0001");

    let toy = format!("{CASES}/toy.hmm --clans clans.tsv");
    for (table, clan) in [
        (
            "PF00001\t\t\tOther\tNo clan\r\nPF99999\tCL0002\tToys\tRenamed\tA toy family\r\n",
            "CL0002",
        ),
        ("PF00002\tCL0003\tToys\tToy\tKnown by its name\n", "CL0003"),
        ("PF99999\t\\N\t\\N\tToy\tA toy family\n", "N/A"),
    ] {
        scratch.write("clans.tsv", table);
        assert_eq!(built(&scratch, &toy)[0][3], clan);
    }
    for (table, code, cause) in [
        (
            "PF00001\tCL0001\n",
            0,
            "clans.tsv: it lists none of the library's families",
        ),
        (
            "\nPF99999,CL0001\n",
            1,
            "clans.tsv:2: expected a family and its clan",
        ),
    ] {
        scratch.write("clans.tsv", table);
        (scratch.psifer(&format!("makedb --profiles {toy} -o lib.psdb"))).fails(code, cause);
    }
    (scratch.psifer(&format!(
        "makedb {CASES}/toy.fa --clans clans.tsv -o x.psdb"
    )))
    .fails(2, "--clans");
}

#[test]
fn names_stay_text_in_gff3_and_the_page() {
    let scratch = Scratch::new();
    let model = scratch.read(&format!("{CASES}/toy.hmm"));
    let odd = model.replace("ACC   PF99999.1", "ACC   <i>;1\nCL    <u>=2");
    scratch.write("odd.hmm", odd.replace("A toy family", "a,\tb; c%"));
    built(&scratch, "odd.hmm");
    let flags = "--format gff3 --out-dir run --write html";
    let gff = (scratch.psifer(&format!("search -q {CASES}/toy.fa -d lib.psdb {flags}"))).ok();
    let notes = "Target=Toy 1 60;Name=Toy;accession=<i>%3B1;clan=<u>%3D2;coverage=100;Note=a%2C b%3B c%25\n";
    assert!(gff.ends_with(notes), "{gff}");
    let page = scratch.read("run/q.html");
    assert!(page.contains("&lt;i&gt;;1") && page.contains("&lt;u&gt;=2"));
}

#[test]
fn a_list_of_cdd_gives_its_profiles_under_rpsblasts_ids() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("cdd")).unwrap();
    (scratch.psifer(&format!("profile {CASES}/toy.hmm -o toy.asn"))).ok();
    let profile = scratch.read("toy.asn");
    let (start, end) = (
        profile.find("id {").unwrap(),
        profile.find("inst {").unwrap(),
    );
    let names = r#"id { general { db "CDD", tag id 9 } }, descr { title "cd00009, Toy, A toy, made up" }, "#;
    scratch.write(
        "cdd/cd00009.smp",
        [&profile[..start], names, &profile[end..]].concat(),
    );
    scratch.write("cdd/Cdd.pn", "cd00009.smp\r\n\r\n");
    let expected = [["CDD:9", "Toy", "cd00009", "N/A", "A toy, made up"]];
    assert_eq!(built(&scratch, "cdd/Cdd.pn"), expected);

    scratch.write("cdd/Cdd.pn", "cd00009.smp\nmissing.smp\n");
    let run = scratch.psifer("makedb --profiles cdd/Cdd.pn -o lib.psdb");
    run.fails(1, "Cdd.pn:2: there is no file missing.smp");
    assert_eq!(built(&scratch, "cdd/Cdd.pn --skip-bad"), expected);
}

#[test]
fn a_database_of_hh_suites_models_goes_by_any_of_its_names() {
    let scratch = Scratch::new();
    let model = scratch.read("fixtures/input/family.hhm");
    let name = model.lines().find(|line| line.starts_with("NAME")).unwrap();
    fs::create_dir(scratch.path("hh")).unwrap();
    let model = model.replace(name, "NAME  PF00313.1 ; CSD ; Cold shock");
    write_ffindex(&scratch, "hh/pfam_hhm", &[("PF00313.1", &model)]);
    for path in ["hh", "hh/pfam", "hh/pfam_hhm.ffdata"] {
        (scratch.psifer(&format!("makedb --profiles {path} -o lib.psdb"))).ok();
        let format = "--format domains,sname,saccession,sdescription";
        let table = (scratch.psifer(&format!(
            "search -q fixtures/formats/query.fa -d lib.psdb {format}"
        )))
        .ok();
        assert_eq!(table, "CSD\tPF00313.1\tCold shock\n");
    }
}

#[test]
fn on_request_a_profile_is_named_after_its_file() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("families")).unwrap();
    scratch.write(
        "families/F0001.fas",
        scratch.read(&format!("{CASES}/other_annotation.a3m")),
    );
    assert_eq!(
        built(&scratch, "families --name-by-file")[0][..2],
        ["F0001"; 2]
    );
    let run = scratch.psifer(&format!(
        "makedb --profiles {} --name-by-file -o lib.psdb",
        crate::FAMILIES
    ));
    run.fails(2, "this one holds several");
}

#[test]
fn a_bad_model_stops_the_build_unless_it_is_skipped() {
    let scratch = Scratch::new();
    let model = scratch.read(&format!("{CASES}/toy.hmm"));
    let unclosed = &model[..model.find("     30   ").unwrap()];
    let dna = model.replace("ALPH  amino", "ALPH  DNA");
    let old = model.replace("HMMER3/f", "HMMER2.0");
    for (bad, cause) in [
        (&*dna, "of DNA"),
        (&old, "HMMER 2"),
        (unclosed, "position 30"),
    ] {
        scratch.write("mixed.hmm", [&model, bad, &model].concat());
        let make =
            |flag| scratch.psifer(&format!("makedb --profiles mixed.hmm -o lib.psdb {flag}"));
        make("").fails(1, cause);
        make("--skip-bad").fails(0, cause);
        assert_eq!(found(&scratch).len(), 2, "{cause}");
    }
    scratch.write("short.hmm", [&model, unclosed].concat());
    (scratch.psifer("makedb --profiles short.hmm -o lib.psdb --skip-bad")).fails(1, "cut short");
}

#[test]
fn a_huge_family_is_sampled_evenly() {
    const ROWS: usize = 200_001;
    let scratch = Scratch::new();
    let toy = records(&scratch.read(&format!("{CASES}/toy.fa")))
        .remove(0)
        .1;
    // Only the later rows, which are the most, are the toy's.
    let letters = |row: usize| {
        if row < ROWS / 4 {
            "WWCCWWCCWWCCWWCCWWCC"
        } else {
            &toy[..20]
        }
    };
    let block = |half: usize| {
        String::from_iter(
            (0..ROWS).map(|row| format!("r{row} {}\n", &letters(row)[10 * half..][..10])),
        )
    };
    scratch.write(
        "full.sto",
        format!(
            "# STOCKHOLM 1.0\n#=GF ID Huge\n{}\n{}//\n",
            block(0),
            block(1)
        ),
    );
    let run = scratch.psifer("makedb --profiles full.sto -o lib.psdb");
    run.fails(
        0,
        "the profile of 'Huge' is built from 12501 of its 200001 rows",
    );
    let format = "--format table,sseq --evalue 1";
    let table = (scratch.psifer(&format!("search -q {CASES}/toy.fa -d lib.psdb {format}"))).ok();
    assert_eq!(rows(&table)[0], [&toy[..20]]);
}

#[test]
fn the_guides_commands_lead_from_pfams_files_to_a_table() {
    let scratch = Scratch::new();
    scratch.write("Pfam-A.hmm.gz", scratch.read(&format!("{CASES}/toy.hmm")));
    scratch.write(
        "Pfam-A.clans.tsv.gz",
        "PF99999\tCL0001\tToys\tToy\tA toy family\n",
    );
    scratch.write("proteome.fa", scratch.read(&format!("{CASES}/toy.fa")));
    let blocks = include_str!("../../docs/guides/domains.md").split("```");
    let script = String::from_iter(blocks.filter_map(|block| block.strip_prefix("sh\n")));
    let script = format!("psifer() {{ \"$PSIFER\" \"$@\"; }}\n{script}");
    let counts = Run::of(
        scratch
            .command("sh")
            .env("PSIFER", PSIFER)
            .args(["-ec", &script]),
    )
    .ok();
    assert_eq!(counts.trim(), "1 Toy");
    let table = scratch.read("families.tsv");
    assert_eq!(
        rows(&table)[1][..6],
        ["q", "1-60", "Toy", "PF99999.1", "CL0001", "100"]
    );
}
