//! Iterates a search, reports each round, and reads the final profile.
//!
//! `cargo run --example iterate [QUERY DATABASE]`

use std::ops::ControlFlow;

use psifer::{Database, Profile, Search};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut args = std::env::args_os().skip(1);
    let query = args.next().unwrap_or("fixtures/demo/query.fa".into());
    let database = Database::open(args.next().unwrap_or("fixtures/demo/database.fa".into()))?;
    let start = Profile::from_sequence(&std::fs::read_to_string(query)?)?;

    let last = Search::new(&database).rounds(5).run(&start, |round| {
        let included = round.hits.iter().filter(|hit| hit.included).count();
        println!(
            "round {}: {} hits, {included} included",
            round.number,
            round.hits.len()
        );
        ControlFlow::Continue(())
    })?;

    println!("conserved positions:");
    for (position, frequencies) in last.profile.frequencies().iter().enumerate() {
        for (letter, frequency) in Profile::ALPHABET.chars().zip(frequencies) {
            if *frequency > 0.4 {
                println!("  {letter}{}: {frequency:.2}", position + 1);
            }
        }
    }
    Ok(())
}
