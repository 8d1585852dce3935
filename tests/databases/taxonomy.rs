use crate::support::{Run, Scratch};

const DATA: &str = "fixtures/taxonomy";
const TAXDUMP: &str = "--taxdump fixtures/taxonomy/taxdump";

fn search(scratch: &Scratch, database: &str, flags: &str) -> Run {
    scratch.psifer(&format!("search -q {DATA}/query.fa -d {database} {flags}"))
}

/// The sorted rows of a table of these columns.
fn rows(database: &str, columns: &str, flags: &str) -> Vec<String> {
    let (database, flags) = (
        format!("{DATA}/{database}"),
        format!("--format csv,{columns} {flags}"),
    );
    let table = search(&Scratch::new(), &database, &flags).ok();
    let mut rows: Vec<_> = table.lines().map(str::to_owned).collect();
    rows.sort();
    rows
}

#[test]
fn taxa_take_in_their_descendants_only_with_a_taxdump() {
    for (flags, alone, with_taxdump) in [
        ("--taxa 2", "2", "2 662101 83333"),
        ("--taxa 9606,40674", "9606", "10090 9606"),
        ("--taxa 662101", "662101", "662101 83333"),
        (
            "--exclude-taxa 2,0",
            "10090 662101 83333 9606",
            "10090 9606",
        ),
        (
            "--taxa 2,9606 --exclude-taxa 83333",
            "2 9606",
            "2 662101 9606",
        ),
    ] {
        let taxids = |more| rows("uniprot.fa", "staxids", &format!("{flags} {more}")).join(" ");
        assert_eq!(["", TAXDUMP].map(taxids), [alone, with_taxdump], "{flags}");
    }
}

#[test]
fn a_merged_record_is_searched_for_any_of_its_taxa() {
    assert_eq!(
        rows(
            "merged",
            "saccver,staxids,sscinames",
            &format!("--taxa 40674 {TAXDUMP}")
        ),
        [
            "WP_000000001.1,9606;10090,Homo sapiens;Mus musculus",
            "local1,9606,Homo sapiens"
        ]
    );
    let flags = format!("--taxa 1 --exclude-taxa 2759 {TAXDUMP}");
    assert_eq!(rows("merged", "saccver", &flags), ["1ABC_B", "2XYZ_A"]);
}

#[test]
fn a_psdb_keeps_the_taxids_of_a_blast_database() {
    let scratch = Scratch::new();
    for (input, output) in [(&*format!("{DATA}/merged"), "a.psdb"), ("a.psdb", "b.psdb")] {
        scratch.psifer(&format!("makedb {input} -o {output}")).ok();
    }
    let blast = psifer::Database::open(scratch.path(&format!("{DATA}/merged"))).unwrap();
    blast.save(scratch.path("c.psdb")).unwrap();
    assert!(scratch.bytes("a.psdb") == scratch.bytes("b.psdb"));
    assert!(scratch.bytes("a.psdb") == scratch.bytes("c.psdb"));

    // The taxids are those of `merged.taxids`.
    let merged = "WP_000000001.1,9606,562;9606;10090";
    for (flags, expected) in [
        ("--taxa 10090", vec![merged]),
        ("--taxa 562", vec!["2XYZ_A,562,562", merged]),
        ("--exclude-taxa 0,562", vec![merged, "local1,9606,9606"]),
    ] {
        let flags = format!("--format csv,saccver,staxid,staxids {flags}");
        let table = search(&scratch, "a.psdb", &flags).ok();
        let mut rows = Vec::from_iter(table.lines());
        rows.sort();
        assert_eq!(rows, expected, "{flags}");
    }
}

#[test]
fn names_come_from_a_taxdump_or_else_from_titles() {
    let names = |flags| rows("uniprot.fa", "staxid,ssciname", flags)[..4].join("; ");
    assert_eq!(
        ["", TAXDUMP].map(names),
        [
            "10090,Mus musculus; 2,Bacteria; 662101,N/A; 83333,Escherichia coli (strain K12)",
            "10090,Mus musculus; 2,Bacteria; 662101,Escherichia coli; 83333,Escherichia coli K-12"
        ]
    );
}

#[test]
fn a_part_gives_what_a_database_of_it_gives_and_resumes_only_as_that_part() {
    let scratch = Scratch::new();
    let whole = format!("{DATA}/uniprot.fa");
    let mammals = Vec::from_iter(scratch.read(&whole).lines().take(4)).join("\n");
    scratch.write("mammals.fa", mammals);
    assert_eq!(
        search(&scratch, &whole, "--taxa 9606,10090 --out-dir run").ok(),
        search(&scratch, "mammals.fa", "").ok()
    );
    search(&scratch, &whole, "--taxa 9606 --out-dir run --resume").fails(2, "the database differs");
}

#[test]
fn a_choice_that_cannot_be_meant_is_named() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("bad")).unwrap();
    scratch.write("bad/nodes.dmp", "1\t|\t1\t|\n\n2,1,superkingdom\n");
    let uniprot = format!("{DATA}/uniprot.fa");
    for (flags, code, cause) in [
        ("--taxa 40674", 2, "descendants count only with a taxdump"),
        (
            "--exclude-taxa 40674",
            0,
            "no sequence is in the excluded taxa",
        ),
        (
            &format!("--taxa 7 {TAXDUMP}"),
            2,
            "this taxdump has no taxon 7",
        ),
        (TAXDUMP, 2, "--taxdump needs --taxa"),
        (
            "--taxa 2 --taxdump taxdump.tar.gz",
            1,
            "unpack taxdump.tar.gz",
        ),
        ("--taxa 2 --taxdump bad", 1, "nodes.dmp:3: expected a taxid"),
        ("--format 6,sscinames", 0, "taxon 662101 has no known name"),
    ] {
        search(&scratch, &uniprot, flags).fails(code, cause);
    }
    search(&scratch, &format!("{DATA}/query.fa"), "--taxa 2").fails(2, "none has a taxid");
}

#[test]
fn a_lineage_runs_from_the_top_to_the_taxon() {
    assert_eq!(
        rows("uniprot.fa", "staxid,slineage", TAXDUMP),
        [
            "10090,Eukaryota;Mammalia;Mus musculus",
            "2,Bacteria",
            "662101,Bacteria;Escherichia coli",
            "83333,Bacteria;Escherichia coli;Escherichia coli K-12",
            "9606,Eukaryota;Mammalia;Homo sapiens",
            "N/A,N/A"
        ]
    );
    let database = format!("{DATA}/uniprot.fa");
    search(&Scratch::new(), &database, "--format 6,slineage").fails(2, "needs --taxdump");
}

#[test]
fn a_choice_that_would_do_next_to_nothing_gets_a_warning() {
    let scratch = Scratch::new();
    let titles = scratch.read(&format!("{DATA}/uniprot.fa"));
    scratch.write(
        "db.fa",
        titles
            .replace("OX=662101", "OX=900003")
            .replace("OX=10090", "OX=900004"),
    );
    for (flags, cause) in [
        ("--taxa 9606,40674", "taxon 40674 seems to be no species"),
        ("--exclude-taxa 0,2", "taxon 2 seems to be no species"),
        (
            &format!("--exclude-taxa 0,2 {TAXDUMP}"),
            "lacks 2 of its taxids (900003, 900004)",
        ),
    ] {
        search(&scratch, "db.fa", flags).fails(0, cause);
    }
    let species = search(&scratch, "db.fa", "--taxa 9606,83333 --exclude-taxa 0");
    assert!(!species.stderr.contains("warning"), "{}", species.stderr);
}

#[test]
fn a_title_names_its_organism_without_a_taxid() {
    let scratch = Scratch::new();
    let titles = scratch.read(&format!("{DATA}/uniprot.fa"));
    scratch.write("db.fa", titles.replace(" OX=9606", ""));
    let table = search(&scratch, "db.fa", "--format csv,staxid,ssciname,sscinames").ok();
    assert!(table.contains("N/A,Homo sapiens,Homo sapiens\n"), "{table}");
}
