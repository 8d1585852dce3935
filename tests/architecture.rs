//! Imports run one way: up the table in `docs/architecture.md`, and in no circle between siblings.
//!
//! Paths are followed through re-exports to the file that defines the item. Tests are exempt.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A path, split at its `::`. The crate's root is the empty one.
type Segments = Vec<String>;

/// The paths that one file names.
#[derive(Default)]
struct Module {
    paths: Vec<Segments>,
    /// The path behind each name that a `use` brings in.
    imports: BTreeMap<String, Segments>,
    /// Every name in its code.
    words: BTreeSet<String>,
}

impl Module {
    fn parse(source: &str) -> Self {
        let mut module = Self::default();
        module.scan(source.parse().expect("Rust source"));
        module
    }

    fn scan(&mut self, stream: TokenStream) {
        let tokens = Vec::from_iter(stream);
        let mut rest = &tokens[..];
        while let [first, tail @ ..] = rest {
            rest = match (first, tail) {
                (_, [name, _, tail @ ..]) if is(first, "mod") && is(name, "tests") => tail,
                _ if is(first, "use") => self.read_path(Vec::new(), tail, true),
                (TokenTree::Ident(_), _) => self.read_path(Vec::new(), rest, false),
                (TokenTree::Group(group), _) => {
                    self.scan(group.stream());
                    tail
                }
                _ => tail,
            };
        }
    }

    /// Reads the rest of a path, or of a tree of paths in braces, and gives the tokens after it.
    fn read_path<'a>(
        &mut self,
        mut path: Segments,
        mut tokens: &'a [TokenTree],
        is_use: bool,
    ) -> &'a [TokenTree] {
        while let [TokenTree::Ident(segment), tail @ ..] = tokens {
            path.push(segment.to_string());
            self.words.insert(segment.to_string());
            match tail {
                [a, b, tail @ ..] if is(a, ":") && is(b, ":") => tokens = tail,
                _ => {
                    self.record(path, tail, is_use);
                    return tail;
                }
            }
        }
        match tokens {
            [TokenTree::Group(group), ..] if is_use && group.delimiter() == Delimiter::Brace => {
                for branch in Vec::from_iter(group.stream()).split(|token| is(token, ",")) {
                    self.read_path(path.clone(), branch, true);
                }
                &tokens[1..]
            }
            [star, ..] if is(star, "*") && path.last().is_some_and(|last| last == "super") => {
                panic!("`use super::*` outside a test hides what it imports")
            }
            _ => {
                self.paths.push(path);
                tokens
            }
        }
    }

    fn record(&mut self, path: Segments, following: &[TokenTree], is_use: bool) {
        if is_use {
            let name = match following {
                [word, alias, ..] if is(word, "as") => Some(alias.to_string()),
                _ => path.iter().rfind(|segment| *segment != "self").cloned(),
            };
            // `use rand;` would lead back to itself.
            if let Some(name) = name.filter(|name| *name != path[0]) {
                self.imports.insert(name, path.clone());
            }
        }
        if path.len() > 1 {
            self.paths.push(path);
        }
    }
}

fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(word) => word == text,
        TokenTree::Punct(mark) => text.chars().eq([mark.as_char()]),
        _ => false,
    }
}

/// For each module, its siblings that it or anything within it imports.
type Imports = BTreeMap<Segments, BTreeSet<Segments>>;

#[derive(Default)]
struct Crate(BTreeMap<Segments, Module>);

impl Crate {
    fn psifer() -> Self {
        let mut psifer = Self::default();
        psifer.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        psifer
    }

    fn read(&mut self, folder: &Path, parent: &[String]) {
        for entry in fs::read_dir(folder).unwrap() {
            let file = entry.unwrap().path();
            let path = match file.file_stem().unwrap().to_str().unwrap() {
                "tests" => continue,
                "main" if parent.is_empty() => continue,
                "lib" | "mod" => parent.to_vec(),
                name => [parent, &[name.to_owned()]].concat(),
            };
            if file.is_dir() {
                self.read(&file, &path);
            } else if file.extension().is_some_and(|extension| extension == "rs") {
                self.0
                    .insert(path, Module::parse(&fs::read_to_string(file).unwrap()));
            }
        }
    }

    /// The module that defines what `from` calls `path`. Another crate's item counts as belonging
    /// to the module that imports it.
    fn resolve(&self, from: &[String], path: &[String]) -> Segments {
        let mut module = from.to_vec();
        for segment in path {
            let child = [&module[..], std::slice::from_ref(segment)].concat();
            match segment.as_str() {
                "self" => {}
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                _ if self.0.contains_key(&child) => module = child,
                name => match self.0[&module].imports.get(name) {
                    Some(imported) => {
                        module = self.resolve(&module, imported);
                        // Only an imported module has further modules inside it.
                        if module.last() != imported.iter().rfind(|it| *it != "self") {
                            break;
                        }
                    }
                    None => break,
                },
            }
        }
        module
    }

    /// A parent and its child are not siblings, so they may use each other.
    fn imports(&self) -> Imports {
        let mut imports = Imports::new();
        for (from, module) in &self.0 {
            for to in module.paths.iter().map(|path| self.resolve(from, path)) {
                if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                    let siblings = imports.entry(from[..=fork].to_vec()).or_default();
                    siblings.insert(to[..=fork].to_vec());
                }
            }
        }
        imports
    }

    /// Each import between siblings that leads back to its importer.
    fn circles(&self) -> Vec<String> {
        let imports = self.imports();
        let mut faults = Vec::new();
        for (from, targets) in &imports {
            for to in targets.iter().filter(|to| reaches(&imports, to, from)) {
                faults.push(format!("{} imports {}", from.join("/"), to.join("/")));
            }
        }
        faults
    }

    /// The top-level modules that the table in `document` lacks, or that import from a later row.
    fn departures_from(&self, document: &str) -> Vec<String> {
        let (rows, imports) = (table_rows(document), self.imports());
        let mut faults = Vec::new();
        for module in self.0.keys().filter(|path| path.len() == 1) {
            let name = &module[0];
            let Some(row) = rows.get(name.as_str()) else {
                faults.push(format!("{name} is not in the table"));
                continue;
            };
            for imported in imports
                .get(module)
                .into_iter()
                .flatten()
                .map(|path| &path[0])
            {
                if rows.get(imported.as_str()).is_some_and(|other| other > row) {
                    faults.push(format!("{name} imports {imported}, which is below it"));
                }
            }
        }
        faults
    }
}

fn reaches(imports: &Imports, start: &Segments, goal: &Segments) -> bool {
    let (mut seen, mut waiting) = (BTreeSet::new(), vec![start]);
    while let Some(module) = waiting.pop() {
        if seen.insert(module) {
            waiting.extend(imports.get(module).into_iter().flatten());
        }
    }
    seen.contains(goal)
}

/// The row of each name in the first column of the table that is headed "Module".
fn table_rows(document: &str) -> BTreeMap<&str, usize> {
    let lines = document
        .lines()
        .skip_while(|line| !line.starts_with("| Module |"));
    let mut rows = BTreeMap::new();
    for (row, line) in lines.take_while(|line| line.starts_with('|')).enumerate() {
        let names = line
            .split('|')
            .nth(1)
            .unwrap()
            .split('`')
            .skip(1)
            .step_by(2);
        rows.extend(names.map(|name| (name.trim_end_matches('/'), row)));
    }
    rows
}

#[test]
fn a_module_imports_none_below_it_in_the_table() {
    let faults = Crate::psifer().departures_from(include_str!("../docs/architecture.md"));
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn siblings_import_each_other_in_no_circle() {
    let faults = Crate::psifer().circles();
    assert!(faults.is_empty(), "these imports form circles: {faults:#?}");
}

#[test]
fn a_round_asks_neither_which_method_runs_nor_whether_it_has_a_library() {
    let psifer = Crate::psifer();
    for (path, module) in &psifer.0 {
        if path.first().is_some_and(|top| top == "search") {
            for word in ["MethodSettings", "Method", "composition_mode", "is_library"] {
                assert!(!module.words.contains(word), "{path:?} names {word}");
            }
        }
    }
    let methods = &psifer.0[&vec!["method".to_owned()]];
    assert!(methods.words.contains("MethodSettings"));
}

#[test]
fn faults_are_found_however_a_path_is_spelled() {
    let files = [
        ("", "pub use high::Item;"),
        ("low", "fn f() -> crate::Item {}"),
        (
            "high",
            "pub use self::{a::A as Renamed, c::C}; pub struct Item;",
        ),
        ("high/a", "use super::{Item, b::{self, B}};"),
        ("high/b", "fn f() { crate::high::C::new() }"),
        ("high/c", "use super::Renamed;"),
        ("high/d", "use super::a::A;"),
        (
            "stray",
            "// crate::low::X\nmod tests { use crate::low::X; }",
        ),
    ];
    let module = |(path, source): (&str, &str)| {
        let path = path.split_terminator('/').map(str::to_owned).collect();
        (path, Module::parse(source))
    };
    let example = Crate(files.map(module).into());
    assert_eq!(
        example.circles(),
        [
            "high/a imports high/b",
            "high/b imports high/c",
            "high/c imports high/a"
        ]
    );
    assert_eq!(
        example.departures_from("| Module | Job |\n|---|---|\n| `low` | `stray` |\n| `high/` | |"),
        [
            "low imports high, which is below it",
            "stray is not in the table"
        ]
    );
    assert!(!example.imports().contains_key(&vec!["stray".to_owned()]));
}
