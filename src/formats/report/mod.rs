//! Hit reports: the layouts of NCBI's programs, and a table and GFF3 of domains.

pub(crate) mod anchored;
mod columns;
mod comparison;
mod context;
pub(crate) mod figures;
mod format;
mod gff;
mod json;
pub(crate) mod pairwise;
pub(crate) mod section;
mod table;
pub(crate) mod text;
pub(crate) mod titles;
mod xml;

use std::io::{self, Write};

#[cfg(feature = "serve")]
pub(crate) use comparison::Comparison;
pub(crate) use context::Context;
#[cfg(feature = "cli")]
pub(crate) use context::{Dialect, Limits, Targets};
pub(crate) use format::Format;
pub(crate) use section::Query;
use section::Section;

use crate::alphabet::Residue;
use crate::search::Round;
use crate::sequence::Sequence;
use crate::settings::SearchSettings;

/// Writes one report, a query at a time.
pub(crate) struct Writer<'a> {
    format: Format,
    context: Context<'a>,
    /// A stand-in for another program puts that program's layout here.
    pub text: text::Layout,
    /// How many queries, and how many rounds of them all, are written.
    queries: usize,
    rounds: usize,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(format: Format, context: Context<'a>) -> Self {
        Self {
            format,
            context,
            text: text::NATIVE,
            queries: 0,
            rounds: 0,
        }
    }

    pub(crate) fn begin(&mut self, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            Format::Text(_) => (self.text.begin)(&self.context, out),
            Format::Json => json::begin(out),
            Format::Gff3 => gff::begin(out),
            _ => Ok(()),
        }
    }

    /// Writes these rounds of the next query, which may have had settings of its own.
    pub(crate) fn query(
        &mut self,
        out: &mut dyn Write,
        settings: &SearchSettings,
        sequence: &Sequence,
        rounds: &[Round],
    ) -> io::Result<()> {
        let label = &format!("Query_{}", self.queries + 1);
        let moved = (!sequence.flanks.are_empty()).then(|| in_whole_protein(sequence, rounds));
        let query = Query {
            sequence: moved.as_ref().map_or(sequence, |(whole, _)| whole),
            label,
            parsed: None,
            searched: sequence.residues.len(),
        };
        let rounds = moved.as_ref().map_or(rounds, |(_, rounds)| rounds);
        self.labelled_query(out, settings, query, rounds)
    }

    /// As [`Self::query`], for a query that has a label or was searched in part.
    pub(crate) fn labelled_query(
        &mut self,
        out: &mut dyn Write,
        settings: &SearchSettings,
        query: Query,
        rounds: &[Round],
    ) -> io::Result<()> {
        let context = &Context {
            settings,
            ..self.context
        };
        let sections: Vec<_> = rounds
            .iter()
            .map(|round| Section {
                context,
                query,
                round,
            })
            .collect();
        match &self.format {
            Format::Table(table) => sections
                .iter()
                .try_for_each(|&section| table.write(section, out))?,
            Format::Text(view) => (self.text.query)(&sections, *view, out)?,
            Format::Json => json::write(context, &sections, self.queries == 0, out)?,
            Format::Gff3 => (sections.iter().zip(self.rounds + 1..))
                .try_for_each(|(&section, number)| gff::write(section, number, out))?,
            Format::Xml => {
                if self.queries == 0 {
                    xml::begin(context, Some(query), out)?;
                }
                for (&section, number) in sections.iter().zip(self.rounds + 1..) {
                    xml::write(section, number, out)?;
                }
            }
        }
        self.queries += 1;
        self.rounds += rounds.len();
        Ok(())
    }

    pub(crate) fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        match &self.format {
            Format::Table(table) => table.end(self.context.dialect, self.rounds, out),
            Format::Text(_) => (self.text.end)(&self.context, out),
            Format::Json => json::end(out),
            Format::Gff3 => Ok(()),
            Format::Xml => {
                if self.queries == 0 {
                    xml::begin(&self.context, None, out)?;
                }
                xml::end(out)
            }
        }
    }
}

/// A range of a query and its rounds, moved to their place in the protein. No alignment reaches the
/// flanks, so their letters do not matter.
fn in_whole_protein(query: &Sequence, rounds: &[Round]) -> (Sequence, Vec<Round>) {
    let [before, after] = [query.flanks.before, query.flanks.after].map(|it| vec![Residue::X; it]);
    let residues = [&before[..], &query.residues, &after].concat();
    let mut rounds = rounds.to_vec();
    let hits = rounds.iter_mut().flat_map(|round| &mut round.hits);
    for hsp in hits.flat_map(|hit| &mut hit.hsps) {
        hsp.alignment.query = query.flanks.place(&hsp.alignment.query);
    }
    (Sequence::new(query.title.clone(), residues), rounds)
}
