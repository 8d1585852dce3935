//! Chance hits: none comes to look certain, and the user can see and undo one that is let in.

use crate::support::Scratch;
use crate::{DEMO, fasta, mutant, random_protein, rows, sequences};

/// The database is a part of Swiss-Prot, and E-values are those of the whole.
const CGAS: &str = "search -q fixtures/cases/cgas.fa --dbsize 178226192";
const CGAS_DATABASE: &str = "-d fixtures/cases/cgas-database.fa.gz";

/// The serine carboxypeptidase that resembles cGAS by chance, at E = 0.26.
const STRANGER: &str = "O81009";

/// cGAS, Mab-21 and their relatives. The rest of the database are carboxypeptidases.
const RELATIVES: &str = "A2ASA8 A4FV14 A4IG61 A4IIW0 A7MB64 E1BGN7 I3LM39 O70299 Q0IES7 Q0IES8 \
    Q0V9X7 Q13394 Q1LZD1 Q20054 Q29H55 Q29H56 Q3TNL8 Q3UPR7 Q3UV16 Q52MA5 Q5NCS9 Q5RA76 Q5RBN0 \
    Q5TW90 Q5XIS8 Q6DCQ5 Q6GQ81 Q6GQD9 Q6NYB4 Q7QHX4 Q8AY65 Q8BGV8 Q8BPP1 Q8C525 Q8C6L5 Q8CEZ4 \
    Q8CI17 Q8IWB1 Q8N884 Q8N9M5 Q8UUZ1 Q96C03 Q9GQ38 Q9I9K2 Q9NQG6 Q9U3W6 Q9Y106 Q9Y586";

/// How many alignments of a standard table are with others than those.
fn strangers(table: &str) -> usize {
    let rows = rows(table);
    rows.iter()
        .filter(|row| !RELATIVES.contains(row[1]))
        .count()
}

fn least_evalue(table: &str) -> f64 {
    let evalues = rows(table).into_iter().map(|row| row[10].parse().unwrap());
    evalues.fold(f64::INFINITY, f64::min)
}

#[test]
fn a_weak_hit_brings_its_family_into_neither_report_nor_alignment() {
    let scratch = Scratch::new();
    let flags = "--rounds 0 --evalue 0.001 --out-dir run --write a3m";
    let run = scratch.psifer(&format!("{CGAS} {CGAS_DATABASE} {flags}"));
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    let table = run.ok();
    assert!(strangers(&table) == 0 && rows(&table).len() >= 48);
    let alignment = scratch.read("run/Q8N884.a3m");
    let mut ids = alignment.lines().filter_map(|it| it.strip_prefix('>'));
    assert!(ids.all(|title| RELATIVES.contains(&title[..6])));
}

#[test]
fn a_saved_profile_ranks_by_its_marginal_rows_but_is_not_sure_of_their_kin() {
    let scratch = Scratch::new();
    (scratch.psifer(&format!("{CGAS} {CGAS_DATABASE} --rounds 1 --out-dir run"))).ok();
    let search = |evalue: f64| {
        let flags = format!("{CGAS_DATABASE} --dbsize 178226192 --rounds 1 --evalue {evalue}");
        strangers(
            &scratch
                .psifer(&format!("search --profile run/Q8N884.ckpt {flags}"))
                .ok(),
        )
    };
    assert!(search(0.01) == 0 && search(1.0) > 0);
}

#[test]
fn hits_are_no_surer_than_the_only_row_that_they_were_found_through() {
    let scratch = Scratch::new();
    let database = "-d fixtures/cases/shuffled-database.fa.gz --dbsize 11000000";
    let search = |start: &str| scratch.psifer(&format!("search {start} {database}")).ok();
    let first = least_evalue(&search("-q fixtures/cases/shuffled.fa --rounds 1"));
    assert!((1e-4..0.002).contains(&first), "{first}");
    let later = search("-q fixtures/cases/shuffled.fa --out-dir run");
    assert!(
        rows(&later).len() > 1 && least_evalue(&later) >= first,
        "{later}"
    );
    assert!(least_evalue(&search("--profile run/shuffled.ckpt")) >= first);

    // The query's own close relative needs no such row.
    let query = sequences(&scratch.read("fixtures/cases/shuffled.fa")).remove(0);
    scratch.write(
        "near.fa",
        fasta("near", [mutant(&query, 1, 0.2)].into_iter()),
    );
    let near = scratch.psifer("search --profile run/shuffled.ckpt -d near.fa --rounds 1");
    assert!(least_evalue(&near.ok()) < 1e-20);
}

#[test]
fn a_library_hit_is_no_surer_than_the_marginal_row_that_it_was_found_through() {
    let scratch = Scratch::new();
    let first = format!("{CGAS} {CGAS_DATABASE} --rounds 1");
    (scratch.psifer(&format!("{first} --out-dir usual --write fasta"))).ok();
    (scratch.psifer(&format!("{first} --out-dir loose --inclusion 0.3"))).ok();
    let hits = scratch.read("usual/Q8N884.fasta");
    let stranger = hits.split('>').find(|it| it.starts_with(STRANGER)).unwrap();
    scratch.write("stranger.fa", format!(">{stranger}"));
    scratch
        .psifer("makedb --profiles stranger.fa -o library.psdb")
        .ok();
    let [usual, loose] = ["usual", "loose"].map(|run| {
        // A profile keeps its bare sequence's sure hits. At a tenth of this size the stranger is one
        // (E = 1.5e-4), so no doubt applies. E-values grow with the size, and so does the bound on
        // `loose`: 0.05 here is stricter than 0.01 there.
        let flags = "-d library.psdb --dbsize 1000000";
        least_evalue(
            &scratch
                .psifer(&format!("search --profile {run}/Q8N884.ckpt {flags}"))
                .ok(),
        )
    });
    assert!(
        loose < 0.05 && (0.1..1.0).contains(&usual),
        "{loose} {usual}"
    );
}

#[test]
fn a_search_converges_on_the_querys_own_family_and_says_why_it_stopped() {
    let scratch = Scratch::new();
    let search = "search -q fixtures/cases/cold-shock.fa --dbsize 44484952 --evalue 0.001 \
                  -d fixtures/cases/cold-shock-database.fa.gz --format table,pident,round";
    let run = scratch.psifer(&format!("{search} --rounds 0"));
    assert!(run.stderr.ends_with("converged\n"), "{}", run.stderr);
    // psiblast takes four rounds. The S1 domains of other proteins are under 25% identical.
    for row in rows(&run.ok()) {
        assert!(row[0].parse::<f64>().unwrap() > 25.0 && row[1].parse::<u32>().unwrap() <= 4);
    }
    let cut_short = scratch.psifer(&format!("{search} --rounds 1"));
    cut_short.fails(0, "stopped at the round limit");
    let unrelated = "search -q fixtures/cases/cold-shock.fa -d fixtures/cases/single.fa";
    (scratch.psifer(&format!("{unrelated} --dbsize 1000000000"))).fails(0, "for want of hits");
}

#[test]
fn a_hit_that_was_let_in_is_shown_and_takes_its_recruits_with_it() {
    let scratch = Scratch::new();
    let search = |flags: &str| {
        scratch.psifer(&format!(
            "{CGAS} {CGAS_DATABASE} --inclusion 0.3 --evalue 0.001 {flags}"
        ))
    };
    let run = search("--out-dir run --format table,qseqid,sseqid,firstround,firstevalue");
    run.fails(0, "taken in a second family through the doubtful hit");
    let table = run.ok();
    assert!(strangers(&table) > 10);
    assert!(table.contains(&format!("{STRANGER}\t1\t0.26\n")), "{table}");

    scratch.write("ids.txt", STRANGER);
    let undone = search("--out-dir run --resume --rounds 6 --exclude-ids ids.txt").ok();
    assert_eq!(strangers(&undone), 0);
    search("--out-dir clean --rounds 6 --exclude-ids ids.txt").ok();
    assert!(scratch.bytes("run/Q8N884.ckpt") == scratch.bytes("clean/Q8N884.ckpt"));
}

#[test]
fn rescoring_finds_in_one_round_what_would_take_two() {
    let scratch = Scratch::new();
    let found = |flags: &str| {
        let table = scratch
            .psifer(&format!(
                "{DEMO} --evalue 0.001 --format table,sseqid {flags}"
            ))
            .ok();
        std::collections::BTreeSet::from_iter(table.lines().map(str::to_owned))
    };
    let (rescored, later) = (found("--rounds 2"), found("--rounds 3 --without rescoring"));
    assert!(rescored.len() > found("--rounds 2 --without rescoring").len());
    assert!(rescored.is_subset(&later));
}

#[test]
fn a_tag_recruits_no_other_construct() {
    let scratch = Scratch::new();
    for (head, tail) in [
        ("GSSGSSG", "SGPSSG"),
        ("MGSSHHHHHHSSGLVPRGSH", ""),
        ("", "LEHHHHHH"),
    ] {
        let tagged = |letters: String| format!("{head}{letters}{tail}");
        let domain = random_protein(0, 70);
        let relatives = (0..5).map(|seed| tagged(mutant(&domain, seed, 0.4)));
        let others = (1..200).map(|seed| tagged(random_protein(seed, 70)));
        scratch.write(
            "d.fa",
            fasta("relative", relatives) + &fasta("other", others),
        );
        scratch.write("q.fa", fasta("q", [tagged(domain.clone())].into_iter()));
        let found = |flags: &str| {
            let table = scratch
                .psifer(&format!("search -q q.fa -d d.fa --evalue 1e-4 {flags}"))
                .ok();
            ["relative", "other"].map(|name| table.matches(name).count())
        };
        assert_eq!(found(""), [5, 0], "{head}{tail}");
        assert!(found("--without tags")[1] > 0, "{head}{tail}");
    }
}

#[test]
fn a_profile_that_includes_nothing_is_kept() {
    let scratch = Scratch::new();
    let flags = "--write pssm --out-dir";
    scratch
        .psifer(&format!("{DEMO} --rounds 1 {flags} first"))
        .ok();
    let search = "search --profile first/P68871.ckpt -d fixtures/cases/single.fa";
    (scratch.psifer(&format!("{search} --inclusion 1e-300 {flags} second"))).ok();
    assert_eq!(
        scratch.read("second/P68871.pssm"),
        scratch.read("first/P68871.pssm")
    );
}
