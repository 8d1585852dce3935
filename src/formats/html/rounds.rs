//! What each round included: in figures, and for all of a family whatever the report has room for.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::SearchResults;
use super::document::{counted, shortened};
use super::overview::{draw_steps, round_class};
use crate::formats::escape::xml;
use crate::formats::numbers::{grouped, scientific};
use crate::search::RoundSummary;
use crate::sequence::description_of;
use crate::units::{EValue, Ordinal};

/// How many of a round's surest hits are named, and as many of its least sure.
const NAMED: usize = 5;

/// A bar for each round: the hits that it kept, then those that it added.
pub(super) fn write_counts(history: &[RoundSummary], out: &mut dyn Write) -> io::Result<()> {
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
        let note = match (round.drift.is_some(), round.converged) {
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

/// For each round, where the hits that it added lie on the query, and the two ends of their ranking.
pub(super) fn write_additions(results: &SearchResults, out: &mut dyn Write) -> io::Result<()> {
    let length = results.state.profile.columns.len();
    let mut rounds: BTreeMap<u32, (Vec<u32>, Vec<_>)> = BTreeMap::new();
    for hit in &results.round.placed {
        let discovery = results.state.discovered[&hit.ordinal];
        let (depths, hits) =
            (rounds.entry(discovery.round)).or_insert_with(|| (vec![0; length], Vec::new()));
        (hit.columns.iter().cloned().flatten()).for_each(|column| depths[column] += 1);
        hits.push((discovery.evalue, hit.ordinal));
    }
    if rounds.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        r#"<section id="additions"><div class="heading"><h2>What each round added</h2><span>All included hits, by the round that first included them. Select a round for its surest and least sure.</span></div>"#
    )?;
    for (round, (depths, mut hits)) in rounds {
        let (class, count) = (round_class(Some(round)), counted(hits.len(), "hit"));
        write!(
            out,
            r#"<details><summary class="tracks {class}"><span><b>Round {round}</b> {count}</span>"#
        )?;
        draw_steps(
            &depths,
            "added",
            &format!("Round {round} along the query"),
            out,
        )?;
        writeln!(out, "</summary>")?;
        hits.sort_by_key(|(evalue, _)| evalue.map(|it| it.0.to_bits()));
        write_named(&hits, results, out)?;
        writeln!(out, "</details>")?;
    }
    writeln!(out, "</section>")
}

fn write_named(
    hits: &[(Option<EValue>, Ordinal)],
    results: &SearchResults,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(
        out,
        r#"<table><tr><th class="text">Target<th class="text wide">Description<th>E-value then"#
    )?;
    let unnamed = NAMED..hits.len().saturating_sub(NAMED);
    for (place, &(evalue, ordinal)) in hits.iter().enumerate() {
        if !unnamed.contains(&place) {
            let id = xml(&shortened(&results.database.id(ordinal)));
            let description = xml(&shortened(description_of(&results.database.title(ordinal))));
            let evalue = evalue.map_or("–".into(), |it| scientific(it.0, 1));
            writeln!(
                out,
                r#"<tr><td class="text id"><bdi>{id}</bdi><td class="text wide"><span>{description}</span><td>{evalue}"#
            )?;
        } else if place == unnamed.start {
            let more = grouped(unnamed.len() as u64);
            writeln!(out, r#"<tr><td class="text" colspan="3">… {more} more"#)?;
        }
    }
    writeln!(out, "</table>")
}
