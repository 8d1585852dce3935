//! Searches a batch of queries, steers the first one, saves the search and resumes it.
//!
//! `cargo run --example batch [QUERIES DATABASE]`

use psifer::{Checkpoint, Database, Profile, Search, Settings, Steering};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut args = std::env::args_os().skip(1);
    let queries = args.next().unwrap_or("fixtures/biased/queries.fa".into());
    let database = Database::open(args.next().unwrap_or("fixtures/biased/database.fa".into()))?;
    let queries = Profile::read_fasta(queries)?.collect::<Result<Vec<_>, _>>()?;
    let folder = tempfile::tempdir()?;

    let settings = Settings::new().inclusion(0.01);
    let mut search = Search::new(&database).settings(&settings).start(&queries)?;
    let first = search.step()?;
    if let Some(weakest) = first[0].hits.iter().rfind(|hit| hit.included) {
        println!("keeping {} out of the first profile", weakest.id);
        search.steer(0, &Steering::new().exclude([&weakest.id]))?;
    }
    search.step()?;

    let mut saved = Vec::new();
    for query in 0..queries.len() {
        let path = folder.path().join(format!("{query}.ckpt"));
        search.checkpoint(query)?.save(&path)?;
        saved.push(Checkpoint::load(&path)?);
    }

    for round in Search::new(&database).rounds(4).resume(saved)?.finish()? {
        round.save(folder.path().join(format!("{}.pssm", round.query)))?;
        println!(
            "{}: {} hits in round {}, and {} rows in the alignment",
            round.profile.id(),
            round.hits.len(),
            round.number,
            round.msa().rows().len()
        );
    }
    Ok(())
}
