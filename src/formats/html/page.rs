//! One query's page, from top to bottom.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use super::document::{self, counted, shortened};
use super::index::Entry;
use super::overview::{self, round_class};
use super::{SearchResults, domains, hits, strip};
use crate::alphabet::spell;
use crate::formats::escape::xml;
use crate::formats::numbers::grouped;
use crate::formats::pssm::Scored;
use crate::search::RoundSummary;

/// What page.js works from.
#[derive(Serialize)]
struct Content {
    query: String,
    similar: BTreeMap<char, String>,
    profile: strip::Readout,
    hits: Vec<hits::Row>,
    /// Whether the hits are a library's, which enter no profile.
    library: bool,
}

const CHOICE: &str = r#"<select id="choice" aria-label="Which hits"><option value="">All hits</option>
<option value="in">In the profile</option><option value="out">Not in the profile</option></select>
"#;
const CUTOFF: &str =
    r#"<input id="cutoff" size="12" placeholder="E-value up to" aria-label="E-value up to">"#;

pub(crate) fn write_page(
    scored: &Scored,
    results: &SearchResults,
    out: &mut dyn Write,
) -> io::Result<()> {
    let entry = Entry::new(results);
    document::begin(&entry.id, &entry.mark()?, out)?;
    write_header(&entry, out)?;

    if entry.library {
        domains::write(results, out)?;
    } else {
        writeln!(out, r#"<div class="beside">"#)?;
        overview::write(scored.profile, results, out)?;
        write_rounds(&results.state.history, out)?;
        writeln!(out, "</div>")?;
    }
    let profile = strip::write(scored, out)?;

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
    let choice = if entry.library { "" } else { CHOICE };
    document::table(&format!("{choice}{CUTOFF}"), out)?;
    writeln!(out, r#"</section><div class="beside">"#)?;
    write_facts("Settings", &settings(results), out)?;
    write_facts("Database", &database(results), out)?;
    writeln!(out, "</div>")?;

    let content = Content {
        query: spell(&scored.profile.query.residues),
        similar: hits::similar_letters(&scored.scoring.matrix),
        profile,
        hits: (found.hits.iter().map(|hit| hits::Row::new(hit, results))).collect(),
        library: entry.library,
    };
    document::end(&content, include_str!("page.js"), out)
}

fn write_header(entry: &Entry, out: &mut dyn Write) -> io::Result<()> {
    let (id, description) = (xml(&entry.id), xml(&entry.description));
    let (length, hits) = (counted(entry.length, "residue"), counted(entry.hits, "hit"));
    let (included, rounds) = (
        grouped(entry.included as u64),
        counted(entry.rounds, "round"),
    );
    let ending = if entry.converged {
        "converged"
    } else {
        "not converged"
    };
    let outcome = match entry.library {
        true => "in a library of profiles".to_owned(),
        false => format!("· {included} in the profile · {rounds}, {ending}"),
    };
    writeln!(
        out,
        "<header><h1><bdi>{id}</bdi> <bdi>{description}</bdi></h1>
<p>{length} · {hits} {outcome}</p></header>"
    )?;
    match entry.drifted {
        Some(round) => writeln!(
            out,
            r#"<p class="warning" role="note"><b>Warning: the profile drifted from its query in round {round}.</b>
Hits from then on may be unrelated to the query. Try a stricter --inclusion, fewer --rounds or --exclude-ids.</p>"#
        ),
        None => Ok(()),
    }
}

/// A bar for each round: the hits that it kept, then those that it added.
fn write_rounds(history: &[RoundSummary], out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<section><h2>Rounds</h2><table id="rounds">
<tr><th>Round<th>Hits<th>Included<th>New<th class="text">"#
    )?;
    let most = history.iter().map(|round| round.included).max();
    let percent = |count: usize| 100.0 * count as f64 / most.unwrap_or(0).max(1) as f64;
    for round in history {
        let [hits, included, new] =
            [round.hits, round.included, round.new].map(|n| grouped(n as u64));
        let (kept, added) = (
            percent(round.included.saturating_sub(round.new)),
            percent(round.new),
        );
        let (number, class) = (round.number, round_class(Some(round.number)));
        let note = match (round.drifted, round.converged) {
            (true, true) => "drifted, converged",
            (true, false) => "drifted",
            (false, true) => "converged",
            (false, false) => "",
        };
        writeln!(
            out,
            r#"<tr><td>{number}<td>{hits}<td>{included}<td>{new}<td class="text"><div class="bar"><i style="width:{kept:.1}%"></i><i class="{class}" style="width:{added:.1}%"></i></div>{note}"#
        )?;
    }
    writeln!(
        out,
        "</table><p>Hits are counted up to E = 10. Included ones make the next profile. \
         The search has converged when a round includes nothing new.</p></section>"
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
    fn only_a_drifted_search_gets_the_warning() {
        let header = |drifted| {
            let entry = Entry {
                drifted,
                ..Entry::default()
            };
            let mut out = Vec::new();
            write_header(&entry, &mut out).unwrap();
            String::from_utf8(out).unwrap()
        };
        assert!(header(Some(4)).contains("drifted from its query in round 4"));
        assert!(!header(None).contains("drifted"));
    }
}
