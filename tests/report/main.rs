//! The files of `--write html` and the logo. browser.py tests what a browser makes of them.

#[path = "../support/mod.rs"]
mod support;

use std::collections::BTreeMap;
use std::fs;
use std::thread;

use serde_json::Value;
use support::Scratch;

const SEARCH: &str = "search -q fixtures/demo/queries.fa -d fixtures/demo/database.fa";

/// The pages in a folder, by name.
fn pages(scratch: &Scratch, folder: &str) -> BTreeMap<String, String> {
    (fs::read_dir(scratch.path(folder)).unwrap())
        .map(|file| file.unwrap().file_name().into_string().unwrap())
        .filter(|name| name.ends_with(".html"))
        .map(|name| (name.clone(), scratch.read(&format!("{folder}/{name}"))))
        .collect()
}

/// What a page's script works from.
fn data(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"id="data">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn pages_and_index_do_not_depend_on_how_the_run_was_split() {
    let scratch = Scratch::new();
    let search = |flags: &str| scratch.psifer(&format!("{SEARCH} {flags}")).ok();
    search("--rounds 2 --write html --out-dir whole --threads 1");
    let whole = pages(&scratch, "whole");
    assert_eq!(whole.len(), 9);
    let index = data(&whole["index.html"]);
    assert_eq!(index.as_object().unwrap().len(), 8);
    assert_eq!(index["P99999.html"]["description"], "Cytochrome c");

    search("--rounds 1 --write html --out-dir resumed");
    search("--rounds 2 --out-dir resumed --resume");
    search("--rounds 2 --write html --out-dir resumed --resume");
    assert!(pages(&scratch, "resumed") == whole);

    thread::scope(|scope| {
        for shard in 1..=8 {
            let flags = format!("--rounds 2 --write html --out-dir shared --shard {shard}/8");
            scope.spawn(move || search(&flags));
        }
    });
    assert!(pages(&scratch, "shared") == whole);
}

#[test]
fn the_index_waits_for_no_lock_and_shares_no_hidden_file() {
    let scratch = Scratch::new();
    let held = [".index.html.lock", ".index.html.partial"].map(|name| {
        let file = fs::File::create(scratch.path(name)).unwrap();
        file.lock().unwrap();
        file
    });
    let search = format!("{SEARCH} --shard 1/8 --rounds 1 --write html --out-dir .");
    scratch.psifer(&search).ok();
    let index = data(&scratch.read("index.html"));
    assert!(index.as_object().unwrap().keys().eq(["P68871.html"]));
    let names = fs::read_dir(scratch.path(".")).unwrap().flatten();
    let hidden = names.filter(|it| it.file_name().as_encoded_bytes().starts_with(b"."));
    assert_eq!(hidden.count(), held.len());
}

#[test]
fn a_hit_belongs_to_the_round_that_first_included_it() {
    let scratch = Scratch::new();
    let flags = "--shard 1/8 --all-rounds --write html --out-dir run";
    let table = scratch.psifer(&format!(
        "{SEARCH} {flags} --format table,sseqid,round,included"
    ));
    let mut first = BTreeMap::new();
    for line in table.ok().lines() {
        if let [id, round, "1"] = line.split('\t').collect::<Vec<_>>()[..] {
            first.entry(id.to_owned()).or_insert(round.parse().unwrap());
        }
    }
    assert!(first.values().any(|&round: &u32| round > 1));
    for hit in data(&scratch.read("run/P68871.html"))["hits"]
        .as_array()
        .unwrap()
    {
        let round = first.get(hit["id"].as_str().unwrap()).unwrap_or(&0);
        assert_eq!(hit["round"], *round, "{}", hit["id"]);
    }
}

#[test]
fn each_rounds_additions_are_shown_though_the_table_has_no_room_for_them() {
    let scratch = Scratch::new();
    let search = format!("{SEARCH} --shard 1/8 --format table,sseqid,included,firstround");
    let table = scratch.psifer(&search).ok();
    let late = (table.lines()).filter(|line| line.ends_with("\t1\t2"));
    let late = std::collections::BTreeSet::from_iter(late.map(|line| &line[..6]));
    (scratch.psifer(&format!("{search} --max-hits 3 --write html --out-dir run"))).ok();
    let page = scratch.read("run/P68871.html");
    let (_, section) = page.split_once(r#"id="additions""#).unwrap();
    let (_, round) = section
        .split_once(&format!("<b>Round 2</b> {} hits", late.len()))
        .unwrap();
    let round = round.split_once("</details>").unwrap().0;
    assert_eq!(
        late.iter().filter(|&id| round.contains(id)).count(),
        late.len().min(10)
    );
}

#[test]
fn other_pages_in_the_folder_are_left_alone() {
    let scratch = Scratch::new();
    let search = format!("{SEARCH} --shard 1/8 --rounds 1 --write html --out-dir .");
    scratch.write("index.html", "<h1>My site</h1>");
    scratch.psifer(&search).fails(2, "index.html");
    assert!(!scratch.path("P68871.ckpt").exists());
    assert_eq!(scratch.read("index.html"), "<h1>My site</h1>");

    fs::rename(scratch.path("index.html"), scratch.path("site.html")).unwrap();
    fs::create_dir(scratch.path("folder.html")).unwrap();
    scratch.psifer(&search).ok();
    let index = data(&scratch.read("index.html"));
    assert!(index.as_object().unwrap().keys().eq(["P68871.html"]));
}

#[test]
fn an_invariant_column_of_an_alignment_tops_its_stack() {
    let scratch = Scratch::new();
    scratch.write(
        "rows.afa",
        ">a <&>\nAWKDE\n>b\nSWRLG\n>c\nLWEPN\n>d\nGWTVK\n",
    );
    scratch.psifer("profile rows.afa -o logo.svg").ok();
    let logo = scratch.read("logo.svg");
    assert!(logo.contains("<title>a &lt;&amp;&gt;</title>"));
    let mut stacks = logo.lines().filter(|line| line.starts_with("<use"));
    let top = stacks.nth(1).unwrap().rsplit("<use ").next().unwrap();
    assert!(top.starts_with(r##"href="#W""##), "{top}");
    scratch
        .psifer("profile rows.afa -o page.html")
        .fails(2, "search");
}
