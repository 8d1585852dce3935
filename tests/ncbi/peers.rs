//! The real programs, as the oracle and as readers of our files.

use std::collections::BTreeMap;

use crate::support::Scratch;
use crate::{column, layouts, residues, run, titles, workspace};

pub const DEMO: &str = "fixtures/demo";

pub fn with_demo_database() -> Scratch {
    let scratch = Scratch::new();
    run(
        &scratch,
        &format!("makeblastdb -in {DEMO}/database.fa -dbtype prot -out demo"),
    )
    .ok();
    scratch
}

/// The sequences of a FASTA file, by id.
fn sequences(fasta: &str) -> BTreeMap<&str, String> {
    let records = fasta.split('>').skip(1);
    records
        .map(|record| (record.split_whitespace().next().unwrap(), residues(record)))
        .collect()
}

/// Four members of each demonstration family, each aligned by NCBI's psiblast to its relatives.
fn real_alignments(scratch: &Scratch) -> Vec<Vec<String>> {
    let search =
        "psiblast -db demo -max_hsps 1 -outfmt \"6 qseqid sseqid qstart qseq sseq\" -query";
    let families = run(
        scratch,
        &format!("{search} {DEMO}/queries.fa -max_target_seqs 4"),
    )
    .ok();
    let database = scratch.read(&format!("{DEMO}/database.fa"));
    let database = sequences(&database);
    let masters = column(&families, 1);
    scratch.write(
        "masters.fa",
        masters
            .iter()
            .map(|id| format!(">{id}\n{}\n", database[id]))
            .collect::<String>(),
    );

    let hits = run(scratch, &format!("{search} masters.fa -evalue 0.01")).ok();
    let hits: Vec<Vec<_>> = hits.lines().map(|row| row.split('\t').collect()).collect();
    let align = |master: &&str| {
        let width = database[master].len();
        let row = |hit: &Vec<&str>| {
            let before = "-".repeat(hit[2].parse::<usize>().unwrap() - 1);
            let pairs = hit[3]
                .chars()
                .zip(hit[4].chars())
                .filter(|&(query, _)| query != '-');
            format!(
                "{:-<width$}",
                before + &pairs.map(|(_, target)| target).collect::<String>()
            )
        };
        let relatives = hits
            .iter()
            .filter(|hit| hit[0] == *master && hit[1] != *master);
        std::iter::once(database[master].clone())
            .chain(relatives.map(row))
            .collect()
    };
    masters.iter().map(align).collect()
}

#[test]
#[ignore = "needs psiblast and makeblastdb"]
fn alignments_give_psiblasts_pssm() {
    let scratch = with_demo_database();
    let variations = [
        "",
        "-ignore_msa_master",
        "",
        "-matrix BLOSUM45",
        "",
        "-msa_master_idx 2",
        "",
    ];
    let depths = [2, 5, 20, usize::MAX].into_iter().cycle();
    let (mut differences, mut sizes) = (Vec::new(), Vec::new());
    for ((rows, depth), flags) in real_alignments(&scratch)
        .iter()
        .zip(depths)
        .zip(variations.iter().cycle())
    {
        let records = rows
            .iter()
            .take(depth)
            .zip(1..)
            .map(|(row, number)| format!(">row{number}\n{row}\n"));
        scratch.write("family.fa", records.collect::<String>());
        let [theirs, ours] = ["psiblast", "psifer psiblast"].map(|program| {
            let start = format!("-in_msa family.fa -subject {DEMO}/query.fa");
            run(
                &scratch,
                &format!("{program} {start} {flags} -out_ascii_pssm p"),
            )
            .ok();
            layouts::ascii_pssm(&scratch.read("p"), 3)
        });
        differences.extend(ours.differences(&theirs));
        sizes.push(rows.len().min(depth));
    }
    let unequal = differences
        .iter()
        .filter(|&&difference| difference > 0.0)
        .count();
    println!(
        "{unequal} of {} scores differ, in alignments of {sizes:?} rows",
        differences.len()
    );
    assert!(sizes.len() >= 30 && sizes.iter().any(|&rows| rows > 100));
    assert!(100 * unequal <= differences.len());
    assert!(differences.iter().all(|&difference| difference <= 1.0));
}

#[test]
#[ignore = "needs psiblast, makeblastdb and python3"]
fn searches_find_psiblasts_hits_with_its_scores() {
    let scratch = with_demo_database();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/agreement.py");
    let line = format!(
        "python3 \"{script}\" \"{}\" {DEMO}/queries.fa demo",
        crate::PSIFER
    );
    let summary = run(&scratch, &line).ok();
    println!("{summary}");
    let shares = summary
        .split_whitespace()
        .filter_map(|word| word.strip_suffix('%')?.parse().ok());
    let [found, same, found_again, same_again]: [f64; 4] =
        shares.collect::<Vec<_>>().try_into().unwrap();
    assert!(
        found.min(found_again) >= 99.0 && same.min(same_again) >= 95.0,
        "{summary}"
    );
}

#[test]
#[ignore = "needs psiblast, makeprofiledb and rpsblast+"]
fn ncbis_programs_search_our_checkpoints() {
    let scratch = titles::with_odd_title();
    run(
        &scratch,
        "psifer search -q query.fa -d plain --out-dir run --write asn",
    )
    .ok();
    run(
        &scratch,
        "psifer psiblast -query odd.fa -db plain -num_iterations 2 -evalue 1e-5 -out_pssm odd.asn",
    )
    .ok();
    let scores = |program: &str, file: &str| {
        let flags = "-db plain -evalue 1e-5 -outfmt \"6 sseqid score\" -out_ascii_pssm p";
        run(&scratch, &format!("{program} -in_pssm {file} {flags}")).ok()
    };
    assert_eq!(
        scores("psiblast", "odd.asn"),
        scores("psiblast", "checkpoint.asn")
    );
    let theirs = scores("psiblast", "run/P0AA25.asn");
    assert_eq!(layouts::ascii_pssm(&scratch.read("p"), 3).rows.len(), 109);
    assert_eq!(
        column(&theirs, 0),
        column(&scores("psifer psiblast", "run/P0AA25.asn"), 0)
    );

    for (file, id) in [("run/P0AA25.asn", "P0AA25"), ("odd.asn", "Query_1")] {
        scratch.write("list", format!("{file}\n"));
        run(
            &scratch,
            "makeprofiledb -in list -out library -threshold 9.82 -scale 100",
        )
        .ok();
        let table = run(
            &scratch,
            "rpsblast+ -query targets.fa -db library -evalue 1e-8 -max_hsps 1 -outfmt 6",
        )
        .ok();
        assert_eq!(column(&table, 1), [id; 8], "{table}");
    }
}

#[test]
#[ignore = "needs python3 with Biopython"]
fn biopython_parses_our_xml_and_commented_tables() {
    let scratch = titles::with_odd_title();
    scratch.write(
        "parse.py",
        "import sys\n\
         from Bio import SearchIO\n\
         options = {'comments': True} if sys.argv[1] == 'blast-tab' else {}\n\
         for result in SearchIO.parse('report', sys.argv[1], **options):\n \
             for hsp in result.hsps:\n  \
                 print(hsp.hit_id, hsp.query_start + 1, hsp.hit_end, sep='\\t')\n",
    );
    let searches = [
        (
            "psifer psiblast -query queries.fa -db plain -evalue 1e-5 -out report",
            "-outfmt",
        ),
        (
            "psifer psiblast -query odd.fa -db parsed -num_iterations 2 -inclusion_ethresh 1e-12 -out report",
            "-outfmt",
        ),
        (
            "psifer search -q queries.fa -d targets.fa --all-rounds -o report",
            "--format",
        ),
    ];
    for (search, flag) in searches {
        run(
            &scratch,
            &format!("{search} {flag} \"6 saccver qstart send\""),
        )
        .ok();
        let expected = scratch.read("report");
        for (format, parser) in [(5, "blast-xml"), (7, "blast-tab")] {
            run(&scratch, &format!("{search} {flag} {format}")).ok();
            let parsed = run(&scratch, &format!("python3 parse.py {parser}")).ok();
            assert!(column(&parsed, 1).len() >= 9, "{search} {format}");
            assert_eq!(
                [1, 2].map(|at| column(&parsed, at)),
                [1, 2].map(|at| column(&expected, at))
            );
        }
    }
}

#[test]
#[ignore = "needs python3 with numpy"]
fn numpy_loads_the_arrays() {
    let scratch = workspace();
    run(
        &scratch,
        "psifer profile alignment.fa --method psiblast -o p.npy",
    )
    .ok();
    scratch.write(
        "check.py",
        "import numpy\n\
         scores, target, observed = numpy.load('p.npy')\n\
         table = numpy.loadtxt('alignment.pssm', skiprows=3, max_rows=109, usecols=range(2, 42))\n\
         assert (scores == table[:, :20]).all()\n\
         assert abs(100 * observed - table[:, 20:]).max() <= 0.501\n\
         print(scores.dtype, target.shape, round(float(target.sum()), 2))\n",
    );
    assert_eq!(
        run(&scratch, "python3 check.py").ok(),
        "float32 (109, 20) 109.0\n"
    );
}

#[test]
#[ignore = "needs hhmake and hmmbuild"]
fn hhmake_and_hmmbuild_read_the_alignments() {
    let scratch = workspace();
    run(
        &scratch,
        "psifer search -q query.fa -d plain --out-dir run --write a3m,sto",
    )
    .ok();
    let rows = scratch.read("run/P0AA25.a3m").matches('\n').count() / 2;
    assert!(rows >= 8);
    run(&scratch, "hhmake -i run/P0AA25.a3m -o model.hhm").ok();
    let model = scratch.read("model.hhm");
    assert!(
        model.contains("LENG  109 match states")
            && model.contains(&format!("out of {rows} sequences"))
    );
    run(&scratch, "hmmbuild --hand model.hmm run/P0AA25.sto").ok();
    let model = scratch.read("model.hmm");
    assert!(model.contains("LENG  109\n") && model.contains(&format!("NSEQ  {rows}\n")));
}
