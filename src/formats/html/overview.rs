//! The whole query at one width: alignment depth, and the hits in a band for each round.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Range;

use super::SearchResults;
use super::document::counted;
use crate::formats::numbers::grouped;
use crate::profile::FrequencyProfile;
use crate::search::Hit;

/// The class that colours a round in style.css. Later rounds share the last colour.
pub(super) fn round_class(round: Option<u32>) -> String {
    format!("round{}", round.map_or(0, |round| round.min(5)))
}

pub(super) fn write(
    profile: &FrequencyProfile,
    results: &SearchResults,
    out: &mut dyn Write,
) -> io::Result<()> {
    let length = profile.columns.len();
    writeln!(
        out,
        r#"<section><h2>Along the query</h2><div class="tracks" id="tracks">"#
    )?;
    draw_depth(profile, out)?;

    let mut bands: BTreeMap<_, Vec<&Hit>> = BTreeMap::new();
    for hit in &results.round.hits {
        let round = hit.discovery.map(|it| it.round);
        bands.entry((round.is_none(), round)).or_default().push(hit);
    }
    for ((_, round), hits) in bands {
        draw_band(round, &hits, length, out)?;
    }

    write!(out, "<div></div>")?;
    draw_ruler(profile.query.range(), out)?;
    writeln!(out, "</div></section>")
}

pub(super) fn draw_ruler(range: Range<usize>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"<div class="ruler">"#)?;
    for number in ticks(range.clone()) {
        let percent = 100.0 * ((number - range.start) as f64 - 0.5) / range.len() as f64;
        write!(out, r#"<span style="left:{percent:.2}%">{number}</span>"#)?;
    }
    write!(out, "</div>")
}

fn draw_depth(profile: &FrequencyProfile, out: &mut dyn Write) -> io::Result<()> {
    let depths = Vec::from_iter(profile.columns.iter().map(|column| column.evidence.depth));
    let most = grouped(deepest(&depths).into());
    writeln!(out, "<div><b>Depth</b> up to {most}</div>")?;
    draw_steps(&depths, "depth", "Alignment depth", out)
}

fn deepest(depths: &[u32]) -> u32 {
    depths.iter().fold(1, |deepest, &at| deepest.max(at))
}

/// A count for each position of the query, as high as the track at its greatest.
pub(super) fn draw_steps(
    depths: &[u32],
    class: &str,
    label: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (length, deepest) = (depths.len(), deepest(depths));
    let steps: String = depths
        .iter()
        .map(|at| format!("V{}h1", deepest - at))
        .collect();
    writeln!(
        out,
        r#"<svg class="{class}" viewBox="0 0 {length} {deepest}" preserveAspectRatio="none" height="44" role="img" aria-label="{label}">
<path d="M0 {deepest}{steps}V{deepest}Z"/></svg>"#
    )
}

/// A line for each hit, best first. In a crowded band they merge into a shade.
fn draw_band(
    round: Option<u32>,
    hits: &[&Hit],
    length: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut lines = String::new();
    for (row, hit) in hits.iter().enumerate() {
        for span in hit.hsps.iter().map(|hsp| &hsp.alignment.query) {
            let _ = write!(lines, "M{} {row}.5H{}", span.start, span.end);
        }
    }
    let rows = hits.len();
    let height = (3 * rows).min(110);
    let thickness = if height >= 2 * rows { 0.67 } else { 1.0 };
    let name = round.map_or("Never included".into(), |round| format!("Round {round}"));
    let (class, number, count) = (round_class(round), round.unwrap_or(0), counted(rows, "hit"));
    writeln!(
        out,
        r#"<div><b>{name}</b> {count}</div>
<svg class="band {class}" data-round="{number}" viewBox="0 0 {length} {rows}" preserveAspectRatio="none" height="{height}" role="img" aria-label="{name}: {count}">
<path stroke-width="{thickness}" d="{lines}"/></svg>"#
    )
}

/// The first position's number, and the round numbers that are not too close to it: about ten.
fn ticks(range: Range<usize>) -> impl Iterator<Item = usize> {
    let steps = (0..).flat_map(|power| [2, 5, 10].map(|digit| digit * 10usize.pow(power)));
    let step = { steps }.find(|step| range.len() / step <= 10).unwrap_or(1);
    let round = (range.start + 1 + step / 2).next_multiple_of(step)..=range.end;
    std::iter::once(range.start + 1).chain(round.step_by(step))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rulers_count_in_round_numbers() {
        assert!(ticks(0..1).eq([1]));
        assert!(ticks(0..147).eq([1, 20, 40, 60, 80, 100, 120, 140]));
        assert!(ticks(0..2300).eq([1, 500, 1000, 1500, 2000]));
        assert!(ticks(97..150).eq([98, 100, 105, 110, 115, 120, 125, 130, 135, 140, 145, 150]));
    }
}
