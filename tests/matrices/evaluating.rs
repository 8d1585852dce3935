//! `psifer eval`, on tables small enough to work out on paper.

use crate::support::Scratch;

const LABELS: &str = "\
q a.1.1.1\nt1 a.1.1.1\nt2 a.1.1.2\nt3 a.1.1.2\nt4 a.1.1.3
cousin a.1.2.1\nf1 b.1.1.1\nf2 b.1.1.1\nf3 c.1.1.1
";

/// q's ranking is true, false, true, false, true: the cousin and q itself are ignored, t1 counts
/// once, t2 loses its tie, and t4 is missed. f1 finds its one relative after a false hit.
const HITS: &str = "\
q q 0\nq t1 1e-9\nq t1 5\nq cousin 1e-5\nq t2 0.01\nq f1 0.01\nq f2 0.5\nq t3 2
f1 f3 3\nf1 f2 4
";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("labels", LABELS);
    scratch.write("hits", HITS);
    scratch
}

#[track_caller]
fn measures<const N: usize>(scratch: &Scratch, arguments: &str, names: [&str; N]) -> [f64; N] {
    let output = scratch.psifer(&format!("eval {arguments}")).ok();
    names.map(|name| {
        let value = |line: &str| line.strip_prefix(name)?.strip_prefix('\t')?.parse().ok();
        output.lines().find_map(value).unwrap()
    })
}

#[test]
fn each_measure_has_its_worked_value() {
    let scratch = scratch();
    // 1, 2 and 3 of the 5 relatives rank above the three false hits, and 4 above the next.
    let roc = measures(
        &scratch,
        "hits --labels labels",
        ["roc_n", "roc", "roc_standard_error"],
    );
    assert_eq!(roc, [3.0, 0.4, (14f64.sqrt() / 15.0 * 1e4).round() / 1e4]);
    assert_eq!(
        measures(&scratch, "hits --labels labels --roc 5", ["roc"]),
        [14.0 / 25.0]
    );
    let names = [
        "sensitivity",
        "equivalence_number",
        "false_at_0.1",
        "false_at_1",
    ];
    assert_eq!(
        measures(&scratch, "hits --labels labels", names),
        [0.125, 3.0, 0.5, 1.0]
    );
    let rows = scratch.psifer("eval hits --labels labels --per-query").ok();
    assert!(
        rows.ends_with("\nq\t4\t1\t2\t1\nf1\t1\t0\t1\t0\n"),
        "{rows}"
    );
}

#[test]
fn the_percentile_tolerates_one_stranger_in_two_hundred() {
    let scratch = scratch();
    for (extra, above, short) in [(196, 2.0, 0.0), (197, 3.0, 0.0), (397, 4.0, 1.0)] {
        let strangers: String = (0..extra).map(|n| format!("s{n} d.1.1.1\n")).collect();
        scratch.write("more", format!("{LABELS}{strangers}"));
        let names = ["above_99.5", "queries_short_of_99.5"];
        assert_eq!(
            measures(&scratch, "hits --labels more", names),
            [above, short]
        );
    }
}

#[test]
fn the_rules_decide_the_verdicts() {
    let scratch = scratch();
    scratch.write("q", "q\n");
    scratch.write("both.fa", ">q\nMKV\n>t1 has no hits\nMKV\n");
    for (flags, expected) in [
        ("--queries q", [4.0, 0.25]),
        ("--queries both.fa", [8.0, 0.125]),
        ("--queries q --true-level 2", [5.0, 0.4]),
        ("--queries q --true-level 4", [1.0, 1.0]),
        ("--queries q --related a.1,b.1", [4.0, 0.75]),
        (
            "--queries q --false-level 3 --related a.1.1,b.1.1",
            [4.0, 0.25],
        ),
    ] {
        let arguments = format!("hits --labels labels {flags}");
        assert_eq!(
            measures(&scratch, &arguments, ["relatives", "sensitivity"]),
            expected,
            "{flags}"
        );
    }
}

#[test]
fn every_layout_gives_the_same_measures() {
    let scratch = scratch();
    let rewrite = |name, source: &str, layout: fn(&[&str]) -> String| {
        let line = |line: &str| layout(&line.split(' ').collect::<Vec<_>>()) + "\n";
        scratch.write(name, source.lines().map(line).collect::<String>());
    };
    rewrite("scop.fa", LABELS, |w| {
        format!(">{} {} (A:) a domain\nMKV", w[0], w[1])
    });
    rewrite("blast", HITS, |w| {
        format!(
            "# note\n{}\t{}{}\t{}\t50",
            w[0],
            w[1],
            "\t1".repeat(8),
            w[2]
        )
    });
    rewrite("csv", HITS, |w| w.join(","));
    rewrite("hmmer", HITS, |w| {
        format!("{}  -  {}  -  {}  a description", w[1], w[0], w[2])
    });
    scratch.write("headed", format!("query\ttarget\tE-value\n{HITS}"));
    let expected = scratch.psifer("eval hits --labels labels").ok();
    for hits in [
        "blast",
        "csv",
        "headed",
        "hmmer --columns 3,1,5",
        "hits csv",
    ] {
        assert_eq!(
            scratch
                .psifer(&format!("eval {hits} --labels scop.fa"))
                .ok(),
            expected
        );
    }
}

#[test]
fn bad_tables_are_refused_by_line() {
    let scratch = scratch();
    for (content, arguments, cause) in [
        (
            "q t1 1\nq t9 1",
            "bad --labels labels",
            "bad:2: 't9' has no label",
        ),
        (
            "q t1 nan",
            "bad --labels labels",
            "bad:1: 'nan' is not an E-value",
        ),
        ("q t1 1\nq t2", "bad --labels labels", "bad:2: no column 3"),
        (
            "q t1 1 2",
            "bad --labels labels",
            "bad:1: expected 3 or 12 columns",
        ),
        ("", "bad --labels labels", "no labelled queries"),
        ("f3 q 1", "bad --labels labels", "no query has a relative"),
        (
            "q a\nq b",
            "hits --labels bad",
            "bad:2: 'q' is labelled twice",
        ),
        (">q\nMKV", "hits --labels bad", "bad:1: expected a class"),
    ] {
        scratch.write("bad", content);
        scratch.psifer(&format!("eval {arguments}")).fails(1, cause);
    }
    scratch.write("extra", "q t9 1e-30");
    let arguments = "hits extra --labels labels --skip-unlabelled";
    assert_eq!(measures(&scratch, arguments, ["roc"]), [0.4]);
}
