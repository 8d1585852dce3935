//! The commands of the tutorial and of two guides print what their pages show.
//!
//! A block of `sh` holds commands, and the block of `text` after it holds all that they print.

#[allow(dead_code)]
mod support;

use std::env;
use std::path::Path;

use support::{PSIFER, Run, Scratch};

/// Printed after each block of commands, to tell their outputs apart.
const SEPARATOR: &str = "END-OF-STEP";

struct Step<'a> {
    commands: &'a str,
    output: &'a str,
}

fn steps(page: &str) -> Vec<Step<'_>> {
    let blocks: Vec<_> = page.split("```").skip(1).step_by(2).collect();
    let pairs = blocks.chunks(2).map(|pair| {
        Some(Step {
            commands: pair[0].strip_prefix("sh\n")?,
            output: pair.get(1)?.strip_prefix("text\n")?,
        })
    });
    let steps: Option<_> = pairs.collect();
    steps.expect("blocks of `sh` and `text` in turn")
}

/// Runs all the steps in one shell, as a reader would, and gives what each printed.
fn outputs(steps: &[Step]) -> Vec<String> {
    let mut script = String::from("exec 2>&1\n");
    for step in steps {
        script += &format!("{}echo {SEPARATOR}\n", step.commands);
    }
    let folder = Path::new(PSIFER).parent().unwrap();
    let path = format!("{}:{}", folder.display(), env::var("PATH").unwrap());
    let scratch = Scratch::new();
    let mut shell = scratch.command("sh");
    shell.args(["-ec", &script]);
    let run = Run::of(shell.env("PATH", path).env("LC_ALL", "C"));
    assert_eq!(run.code, Some(0), "{}", run.stdout);
    (run.stdout.split_terminator(&format!("{SEPARATOR}\n")))
        .map(str::to_owned)
        .collect()
}

#[test]
fn the_commands_print_what_the_page_shows() {
    check(include_str!("../docs/tutorial.md"));
}

#[test]
fn mutations_are_scored_as_the_guide_shows() {
    check(include_str!("../docs/guides/mutations.md"));
}

#[test]
#[ignore = "needs FastTree and Biopython"]
fn a_tree_is_built_as_the_guide_shows() {
    check(include_str!("../docs/guides/tree.md"));
}

fn check(page: &str) {
    let steps = steps(page);
    let outputs = outputs(&steps);
    assert!(!steps.is_empty() && outputs.len() == steps.len());
    let faults: String = (steps.iter().zip(outputs))
        .filter(|(step, printed)| step.output != printed.as_str())
        .map(|(Step { commands, output }, printed)| {
            format!("\n{commands}prints\n{printed}but the page shows\n{output}")
        })
        .collect();
    assert!(faults.is_empty(), "{faults}");
}
