//! The domains of each query as features in GFF3.

use std::io::{self, Write};

use super::figures;
use super::section::Section;
use crate::formats::escape;
use crate::search::assignments;

pub(super) fn begin(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "##gff-version 3")
}

/// A domain in several segments has a line for each, under one ID. `number` is the section's place
/// in the report, which keeps the IDs apart even where queries share an id.
pub(super) fn write(section: Section, number: usize, out: &mut dyn Write) -> io::Result<()> {
    let Section { context, round, .. } = section;
    let query = escape::gff_id(section.query.id());
    for ((hit, hsp), place) in assignments(&round.hits, context.domains)
        .into_iter()
        .zip(1..)
    {
        let (names, id) = (
            context.database.names(hit.ordinal),
            context.database.id(hit.ordinal),
        );
        let length = context.database.residues(hit.ordinal).len();
        let coverage = figures::percent(hsp.alignment.covered_in_target(), length).to_string();
        let attributes = [
            ("Name", names.name),
            ("accession", names.accession),
            ("clan", names.clan),
            ("coverage", coverage),
            ("Note", names.description),
        ];
        let given = attributes.iter().filter(|(_, value)| !value.is_empty());
        let attributes = String::from_iter(
            given.map(|(key, value)| format!(";{key}={}", escape::gff_value(value))),
        );
        let evalue = figures::tabular_evalue(hsp.evalue, context.dialect);
        for segment in hsp.alignment.segments() {
            let [(start, end), (first, last)] =
                [segment.query, segment.target].map(|span| (span.start + 1, span.end));
            writeln!(
                out,
                "{query}\tpsifer\tprotein_match\t{start}\t{end}\t{evalue}\t.\t.\t\
                 ID=match{number}.{place};Target={} {first} {last}{attributes}",
                escape::gff_id(&id),
            )?;
        }
    }
    Ok(())
}
