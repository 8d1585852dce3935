//! The best hit for each stretch of the query, drawn along it.

use std::io::{self, Write};
use std::ops::Range;

use super::SearchResults;
use super::document::shortened;
use super::overview::draw_ruler;
use crate::formats::escape::xml;
use crate::formats::numbers::scientific;
use crate::formats::report::figures;
use crate::search::assignments;
use crate::settings::Reporting;

pub(super) fn write(results: &SearchResults, out: &mut dyn Write) -> io::Result<()> {
    let assigned = assignments(&results.round.hits, Reporting::ASSIGNED);
    writeln!(out, r#"<section id="domains"><h2>Domains</h2>"#)?;
    if assigned.is_empty() {
        return writeln!(
            out,
            "<p>No hit is good enough to assign a stretch of the query.</p></section>"
        );
    }
    let query = &results.state.profile.query;
    let length = query.residues.len();
    let percent = |residues: usize| 100.0 * residues as f64 / length as f64;
    let hits = assigned.iter().map(|(hit, _)| hit.ordinal);
    let all_names = Vec::from_iter(hits.map(|it| results.database.names(it)));
    let has_accessions = all_names.iter().any(|names| !names.accession.is_empty());
    let has_clans = all_names.iter().any(|names| !names.clan.is_empty());
    let cell = |is_shown: bool, text: &str| match is_shown {
        true => format!(r#"<td class="text"><bdi>{text}</bdi>"#),
        false => String::new(),
    };
    let (mut boxes, mut rows) = (String::new(), String::new());
    for (((hit, hsp), names), number) in assigned.into_iter().zip(all_names).zip(1..) {
        let [name, accession, clan, description] =
            [names.name, names.accession, names.clan, names.description]
                .map(|it| xml(&shortened(&it)));
        let (segments, part) = (hsp.alignment.query_segments(), &hsp.alignment.target);
        let spell = |span: &Range<usize>| format!("{}–{}", span.start + 1, span.end);
        let stretches =
            Vec::from_iter(segments.iter().map(|it| spell(&query.flanks.place(it)))).join(", ");
        let place = results
            .round
            .hits
            .iter()
            .position(|it| it.ordinal == hit.ordinal);
        // The segments of a domain share its number and its colour.
        for span in &segments {
            boxes += &format!(
                r#"<button data-hit="{}" class="shade{}" style="left:{:.2}%;width:{:.2}%" title="{name}, {stretches}">{number} <bdi>{name}</bdi></button>"#,
                place.unwrap_or_default(),
                number % 2,
                percent(span.start),
                percent(span.len()),
            );
        }
        let columns = results.database.residues(hit.ordinal).len();
        rows += &format!(
            "<tr><td>{number}<td>{stretches}<td class=\"text id\"><bdi>{name}</bdi>{}{}<td class=\"text wide\"><bdi>{description}</bdi><td>{} of {columns}<td>{}%<td>{}\n",
            cell(has_accessions, &accession),
            cell(has_clans, &clan),
            spell(part),
            figures::percent(hsp.alignment.covered_in_target(), columns),
            scientific(hsp.evalue.0, 1),
        );
    }
    let heading = |is_shown: bool, text: &str| match is_shown {
        true => format!(r#"<th class="text">{text}"#),
        false => String::new(),
    };
    let headings = heading(has_accessions, "Accession") + &heading(has_clans, "Clan");
    writeln!(out, r#"<div class="chain">{boxes}</div>"#)?;
    draw_ruler(query.range(), out)?;
    writeln!(
        out,
        r#"<div class="scroll"><table>
<tr><th><th>Query<th class="text">Profile{headings}<th class="text">Description<th>Its positions<th>Covered<th>E-value
{rows}</table></div></section>"#
    )
}
