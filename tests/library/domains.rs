//! The domains of real proteins: repeats, long chains, and one domain inside another.

use std::collections::HashMap;
use std::io::Read;

use crate::support::Scratch;
use crate::{FAMILIES, records, rows};

/// A domain of a query, with the first and the last residue of each segment.
#[derive(Debug)]
struct Domain {
    query: String,
    family: String,
    segments: Vec<[usize; 2]>,
    evalue: f64,
}

/// A folder with the library `lib.psdb`.
fn project() -> Scratch {
    let scratch = Scratch::new();
    let families = "fixtures/domains/families.sto.gz";
    (scratch.psifer(&format!("makedb --profiles {families} -o lib.psdb"))).ok();
    scratch
}

fn domains(scratch: &Scratch, arguments: &str) -> Vec<Domain> {
    let format = "--format domains,qseqid,sname,qsegments,evalue";
    let table = scratch.psifer(&format!("search {arguments} {format}")).ok();
    let segment = |text: &str| {
        let (first, last) = text.split_once('-').unwrap();
        [first, last].map(|it| it.parse().unwrap())
    };
    let domain = |row: &Vec<&str>| Domain {
        query: row[0].into(),
        family: row[1].into(),
        segments: row[2].split(',').map(segment).collect(),
        evalue: row[3].parse().unwrap(),
    };
    rows(&table).iter().map(domain).collect()
}

fn unzipped(scratch: &Scratch, name: &str) -> String {
    let mut text = String::new();
    (flate2::read::GzDecoder::new(&scratch.bytes(name)[..]).read_to_string(&mut text)).unwrap();
    text
}

/// Whether a domain of `found` holds the middle of `domain`, once that is moved by `offset`.
fn has(found: &[&Domain], domain: &Domain, offset: usize) -> bool {
    let middle = offset + domain.segments[0][0].midpoint(domain.segments[0][1]);
    let mut segments = found.iter().flat_map(|it| &it.segments);
    segments.any(|&[first, last]| (first..=last).contains(&middle))
}

/// Asserts that no piece of a protein has a domain at E <= 1e-4 which the whole lacks, and gives the
/// domains of the whole proteins.
fn whole_and_in_pieces(scratch: &Scratch, fasta: &str, library: &str) -> Vec<Domain> {
    let (mut pieces, mut offsets) = (String::new(), HashMap::new());
    for (id, letters) in records(fasta) {
        for start in (0..letters.len()).step_by(350) {
            pieces += &format!(
                ">{id}/{start}\n{}\n",
                &letters[start..letters.len().min(start + 500)]
            );
            offsets.insert(format!("{id}/{start}"), (id, start));
        }
    }
    scratch.write("whole.fa", fasta);
    scratch.write("pieces.fa", pieces);
    let whole = domains(scratch, &format!("-q whole.fa -d {library}"));
    let confident = domains(scratch, &format!("-q pieces.fa -d {library} --evalue 1e-4"));
    assert!(!confident.is_empty());
    for domain in &confident {
        let (id, offset) = offsets[&domain.query];
        let own = Vec::from_iter(whole.iter().filter(|it| it.query == id));
        assert!(has(&own, domain, offset), "{domain:?}");
    }
    whole
}

#[test]
fn a_long_protein_has_the_domains_of_its_pieces() {
    let scratch = project();
    let whole = whole_and_in_pieces(
        &scratch,
        &unzipped(&scratch, "fixtures/domains/long.fa.gz"),
        "lib.psdb",
    );
    let count = |query, family| {
        (whole
            .iter()
            .filter(|it| it.query == query && it.family == family))
        .count()
    };
    // Swiss-Prot lists 36 EGF repeats in Notch 1, and 132 FN3 and 152 Ig domains in titin.
    assert_eq!(count("notch", "EGF"), 36);
    assert_eq!(count("titin", "FN3"), 132);
    assert!((120..=170).contains(&count("titin", "microglobulin")));

    (scratch.psifer(&format!("makedb --profiles {FAMILIES} -o folds.psdb"))).ok();
    let dscam = whole_and_in_pieces(
        &scratch,
        &scratch.read("fixtures/domains/dscam.fa"),
        "folds.psdb",
    );
    let holds = |it: &Domain| it.segments[0][0] < 545 && 545 < it.segments[0][1];
    assert!(dscam.iter().any(holds), "{dscam:?}");
}

#[test]
fn a_profile_has_at_least_the_domains_of_its_sequence() {
    let scratch = project();
    let family = unzipped(&scratch, "fixtures/domains/ogt.a3m.gz");
    scratch.write("ogt.fa", format!(">OGT\n{}\n", records(&family)[0].1));
    let bare = domains(&scratch, "-q ogt.fa -d lib.psdb");
    let found = domains(
        &scratch,
        "--profile fixtures/domains/ogt.a3m.gz -d lib.psdb",
    );
    assert!(
        bare.len() >= 6 && bare.iter().all(|it| it.family == "TPR"),
        "{bare:?}"
    );
    let found = Vec::from_iter(&found);
    assert!(bare.iter().all(|it| has(&found, it, 0)), "{found:?}");
}

#[test]
fn a_weak_copy_counts_only_beside_a_sure_one() {
    let scratch = project();
    let family = unzipped(&scratch, "fixtures/domains/ogt.a3m.gz");
    let ogt = &records(&family)[0].1;
    // The copy is the weakest of OGT's repeats that is assigned.
    let repeats = {
        scratch.write("ogt.fa", format!(">OGT\n{ogt}\n"));
        domains(&scratch, "-q ogt.fa -d lib.psdb")
    };
    let by_evalue = |a: &&Domain, b: &&Domain| a.evalue.total_cmp(&b.evalue);
    let [sure, weak] = [
        repeats.iter().min_by(by_evalue),
        repeats.iter().max_by(by_evalue),
    ]
    .map(|it| it.unwrap().segments[0])
    .map(|[first, last]| &ogt[first - 1..last]);
    // The control keeps the copy away from the query's end, where an alignment gets a bonus.
    let (reversed, rest) = (String::from_iter(sure.chars().rev()), &ogt[560..]);
    scratch.write(
        "q.fa",
        format!(">both\n{sure}{weak}{rest}\n>alone\n{reversed}{weak}{rest}\n"),
    );
    let found = domains(&scratch, "-q q.fa -d lib.psdb");
    let queries = Vec::from_iter(found.iter().map(|it| it.query.as_str()));
    assert_eq!(queries, ["both", "both"], "{found:?}");
}

#[test]
fn a_host_is_one_domain_in_segments_around_its_insert() {
    let scratch = project();
    let found = domains(&scratch, "-q fixtures/domains/nested.fa -d lib.psdb");
    // The boundaries in the enzymes' structures.
    let expected: [(&str, &[[usize; 2]]); 9] = [
        ("IMPDH", &[[5, 91], [205, 478]]),
        ("CBS_pair", &[[88, 205]]),
        ("d1zina1", &[[1, 121], [157, 214]]),
        ("ADK_lid", &[[122, 156]]),
        ("PK_barrel", &[[1, 69], [168, 344]]),
        ("PK_beta", &[[70, 167]]),
        ("PK_C", &[[354, 470]]),
        ("d1trba1", &[[2, 119], [246, 317]]),
        ("d1trba2", &[[120, 245]]),
    ];
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for (domain, (family, segments)) in found.iter().zip(expected) {
        let ends = (domain.segments.as_flattened().iter()).zip(segments.as_flattened());
        let is_near = ends.into_iter().all(|(a, &b)| a.abs_diff(b) <= 7);
        assert!(
            domain.family == family && domain.segments.len() == segments.len() && is_near,
            "{domain:?}"
        );
    }
}

#[test]
fn a_profile_that_runs_into_an_insert_still_gives_it_up() {
    let found = domains(
        &project(),
        "--profile fixtures/domains/guab.a3m.gz -d lib.psdb",
    );
    let parts = Vec::from_iter(found.iter().map(|it| (&*it.family, it.segments.len())));
    assert_eq!(parts, [("IMPDH", 2), ("CBS_pair", 1)], "{found:?}");
}

#[test]
fn a_domain_that_an_unknown_stretch_splits_is_one_domain() {
    let scratch = project();
    let src = records(&scratch.read(crate::SRC)).remove(0).1;
    let stranger: String = src[..150].chars().rev().collect();
    scratch.write(
        "q.fa",
        format!(">q\n{}{stranger}{}\n", &src[260..400], &src[400..]),
    );
    let found = domains(&scratch, "-q q.fa -d lib.psdb");
    let [
        Domain {
            family, segments, ..
        },
    ] = &found[..]
    else {
        panic!("{found:?}");
    };
    let is_split =
        segments.len() == 2 && segments[0][1].abs_diff(140) < 9 && segments[1][0].abs_diff(291) < 9;
    assert!(family == "kinase" && is_split, "{found:?}");
}

#[test]
fn evalue_sets_the_threshold_of_domains() {
    let scratch = project();
    let family = unzipped(&scratch, "fixtures/domains/ogt.a3m.gz");
    scratch.write("q.fa", format!(">OGT\n{}\n", records(&family)[0].1));
    let evalues = |flag: &str| {
        let found = domains(&scratch, &format!("-q q.fa -d lib.psdb {flag}"));
        Vec::from_iter(found.iter().map(|it| it.evalue))
    };
    let all = evalues("--evalue 1");
    let up_to = |cutoff: f64| Vec::from_iter(all.iter().copied().filter(|&it| it <= cutoff));
    assert!(up_to(1e-5).len() < up_to(1e-3).len() && up_to(1e-3).len() < all.len());
    assert_eq!(evalues("--evalue 1e-5"), up_to(1e-5));
    assert_eq!(evalues(""), evalues("--evalue 0.001"));
}

#[test]
fn the_page_and_gff3_show_a_hosts_segments_under_one_name() {
    let scratch = project();
    let search = "-q fixtures/domains/nested.fa -d lib.psdb";
    let found = domains(&scratch, search);
    let gff = (scratch.psifer(&format!(
        "search {search} --format gff3 --out-dir run --write html"
    )))
    .ok();
    let features = rows(gff.strip_prefix("##gff-version 3\n").unwrap());
    let mut features = features.iter();
    let mut ids = Vec::new();
    for domain in &found {
        for (&[first, last], place) in domain.segments.iter().zip(0..) {
            let [
                query,
                "psifer",
                "protein_match",
                start,
                end,
                _,
                ".",
                ".",
                notes,
            ] = features.next().unwrap()[..]
            else {
                panic!("{gff}");
            };
            assert_eq!(
                (query, start.parse(), end.parse()),
                (&*domain.query, Ok(first), Ok(last))
            );
            assert!(
                notes.contains(&format!(";Name={};", domain.family)),
                "{notes}"
            );
            let id = notes.split(';').next().unwrap();
            assert_eq!(ids.contains(&id), place > 0, "{gff}");
            ids.push(id);
        }
    }
    assert!(features.next().is_none());

    let [[a, b], [c, d]] = found[0].segments[..] else {
        panic!("{found:?}");
    };
    let page = scratch.read("run/GuaB.html");
    assert!(page.contains(&format!("<td>{a}–{b}, {c}–{d}<td")));
    assert_eq!(page.matches(">1 <bdi>IMPDH</bdi></button>").count(), 2);
}
