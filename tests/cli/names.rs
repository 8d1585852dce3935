//! Ids stay text, in file names and messages.

use std::collections::BTreeSet;

use crate::{SEARCH, project, query, snapshot};

#[test]
fn any_id_names_a_file_of_its_own_inside_the_folder() {
    let scratch = project();
    let long = "x".repeat(300);
    let (long_a, long_b) = (long.clone() + "a", long + "b");
    let ids = [
        "sp|P12345|X",
        "../x",
        "a/b",
        "a_b",
        "/abs",
        "..",
        "abc",
        "ABC",
        "$(x)",
        &long_a,
        &long_b,
    ];
    let residues = query(&scratch, 0).lines().nth(1).unwrap().to_owned();
    scratch.write(
        "q.fa",
        ids.map(|id| format!(">{id}\n{residues}\n")).concat(),
    );
    let table = scratch
        .psifer(&format!("{SEARCH} --rounds 1 --out-dir out/run"))
        .ok();
    assert_eq!(crate::column(&table, 0), ids.into());

    assert_eq!(scratch.path("out").read_dir().unwrap().count(), 1);
    let files = snapshot(&scratch, "out/run");
    let folded: BTreeSet<_> = files.keys().map(|name| name.to_lowercase()).collect();
    assert_eq!(folded.len(), ids.len());
    for name in [
        "sp+P12345+X.ckpt",
        "%2E.%2Fx.ckpt",
        "a%2Fb.ckpt",
        "ABC~2.ckpt",
    ] {
        assert!(files.contains_key(name), "{name} among {files:?}");
    }

    let later = scratch
        .psifer("search --profile out/run/sp+P12345+X.ckpt -d db.psdb")
        .ok();
    assert_eq!(crate::column(&later, 0), ["sp|P12345|X"].into());
}

#[test]
fn a_title_cannot_command_the_terminal() {
    let scratch = project();
    scratch.write(
        "q.fa",
        query(&scratch, 0).replace(">a the", ">a\x1b[2J \x07the"),
    );
    let log = scratch.psifer(&format!("{SEARCH} --out-dir run")).stderr;
    let info = scratch.psifer("info run/a%1B%5B2J.ckpt").ok();
    for text in [log, info] {
        assert!(
            text.contains("[2J") && !text.contains(['\x1b', '\x07']),
            "{text:?}"
        );
    }
}
