//! One query's page, from top to bottom.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use super::document::{self, counted, shortened};
use super::entry::Entry;
use super::{SearchResults, domains, hits, overview, rounds, strip};
use crate::alphabet::spell;
use crate::formats::escape::xml;
use crate::formats::numbers::grouped;
use crate::formats::pssm::Scored;
use crate::profile::Mutations;
use crate::search::{Drift, Stop};

/// What page.js works from.
#[derive(Serialize)]
struct Content {
    query: String,
    /// What a position of `query` lacks to its number in the whole protein.
    offset: usize,
    similar: BTreeMap<char, String>,
    profile: strip::Readout,
    hits: Vec<hits::Row>,
    /// Whether the hits are a library's, which enter no profile.
    library: bool,
    /// The ids that are kept out already. A new list replaces the old, so it must have them too.
    excluded: BTreeSet<String>,
}

const CHOICE: &str = r#"<select id="choice" aria-label="Which hits"><option value="">All hits</option>
<option value="in">In the profile</option><option value="out">Not in the profile</option></select>
"#;
const CUTOFF: &str =
    r#"<input id="cutoff" size="12" placeholder="E-value up to" aria-label="E-value up to">"#;
const SAVE_TABLE: &str = r#"<button id="save-table" title="The rows that pass the filters, as CSV">Download table</button>"#;
const SAVE_IDS: &str =
    r#"<button id="save-ids" title="The ticked ids, as a file for --exclude-ids"></button>"#;

pub(crate) fn write_page(
    scored: &Scored,
    mutations: Option<&Mutations>,
    results: &SearchResults,
    out: &mut dyn Write,
) -> io::Result<()> {
    let entry = Entry::new(results);
    document::begin(&entry.id, &entry.mark()?, out)?;
    write_header(&entry, results.round.stop, out)?;
    if let Some((round, drift)) = results.state.first_drift() {
        write_warning(round, drift, out)?;
    }

    if entry.library {
        domains::write(results, out)?;
    } else {
        writeln!(out, r#"<div class="beside">"#)?;
        overview::write(scored.profile, results, out)?;
        rounds::write_counts(&results.state.history, out)?;
        writeln!(out, "</div>")?;
        rounds::write_additions(results, out)?;
    }
    let profile = strip::write(scored, mutations, out)?;

    let (found, reported) = (results.round, results.round.hits.len());
    write!(
        out,
        r#"<section id="hits"><div class="heading"><h2>Hits</h2><span>"#
    )?;
    if reported < found.summary.hits {
        let (reported, all) = (grouped(reported as u64), counted(found.summary.hits, "hit"));
        write!(
            out,
            "The best {reported} of {all}, as --evalue and --max-hits allow. "
        )?;
    }
    writeln!(out, "Select a row for its alignment.</span></div>")?;
    let controls = match entry.library {
        true => [CUTOFF, SAVE_TABLE].concat(),
        false => [CHOICE, CUTOFF, SAVE_TABLE, SAVE_IDS].concat(),
    };
    document::table(&controls, out)?;
    writeln!(out, r#"</section><div class="beside">"#)?;
    write_facts("Settings", &settings(results), out)?;
    write_facts("Database", &database(results), out)?;
    writeln!(out, "</div>")?;

    let content = Content {
        query: spell(&scored.profile.query.residues),
        offset: scored.profile.query.flanks.before,
        similar: hits::similar_letters(&scored.scoring.matrix),
        profile,
        hits: (found.hits.iter().map(|hit| hits::Row::new(hit, results))).collect(),
        library: entry.library,
        excluded: results.settings.steering.exclude.clone(),
    };
    let script = concat!(include_str!("download.js"), include_str!("page.js"));
    document::end(&content, script, out)
}

fn write_header(entry: &Entry, stop: Option<Stop>, out: &mut dyn Write) -> io::Result<()> {
    let (id, description) = (xml(&entry.id), xml(&entry.description));
    let (length, hits) = (counted(entry.length, "residue"), counted(entry.hits, "hit"));
    let (included, rounds) = (
        grouped(entry.included as u64),
        counted(entry.rounds, "round"),
    );
    let ending = match stop {
        Some(Stop::Converged) => "converged".into(),
        Some(stop) => format!("not converged: {stop}"),
        None => "not converged".into(),
    };
    let outcome = match entry.library {
        true => "in a library of profiles".to_owned(),
        false => format!("· {included} in the profile · {rounds}, {ending}"),
    };
    writeln!(
        out,
        "<header><h1><bdi>{id}</bdi> <bdi>{description}</bdi></h1>
<p>{length} · {hits} {outcome}</p></header>"
    )
}

fn write_warning(round: u32, drift: &Drift, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<p class="warning" role="note"><b>Warning: {}.</b>
Hits from then on may be unrelated to the query.</p>"#,
        xml(&drift.warning(round))
    )
}

fn settings(results: &SearchResults) -> Vec<(&'static str, String)> {
    let listed = |ids: &BTreeSet<String>| {
        let words: Vec<_> = ids.iter().map(String::as_str).collect();
        format!("{}: {}", counted(ids.len(), "id"), words.join(" "))
    };
    if results.database.is_library() {
        return results.settings.describe_for_library();
    }
    let steering = &results.settings.steering;
    let lists = [
        ("include-ids", &steering.include),
        ("exclude-ids", &steering.exclude),
    ];
    let lists = (lists.into_iter().filter(|(_, ids)| !ids.is_empty()))
        .map(|(flag, ids)| (flag, listed(ids)));
    results
        .settings
        .describe()
        .into_iter()
        .chain(lists)
        .collect()
}

/// The database goes by its file name, so that a page tells nothing of its writer's folders.
fn database(results: &SearchResults) -> Vec<(&'static str, String)> {
    let database = results.database;
    let name = Path::new(database.name()).file_name().unwrap_or_default();
    vec![
        ("name", name.to_string_lossy().into_owned()),
        ("sequences", grouped(database.total_sequences())),
        ("residues", grouped(database.total_residues())),
        ("digest", format!("{:016x}", database.identity().digest)),
    ]
}

fn write_facts(heading: &str, facts: &[(&str, String)], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<section><h2>{heading}</h2><dl>")?;
    for (label, value) in facts {
        writeln!(out, "<dt>{label}<dd>{}", xml(&shortened(value)))?;
    }
    writeln!(out, "</dl></section>")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_warning_names_the_round_and_keeps_an_id_as_text() {
        let mut out = Vec::new();
        write_warning(4, &Drift::SecondFamily("<i>".into()), &mut out).unwrap();
        let warning = String::from_utf8(out).unwrap();
        assert!(warning.contains("drifted from its query in round 4"));
        assert!(warning.contains("hit &lt;i&gt;"));
    }
}
