//! Alignments stacked under the query: formats 1 to 4.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::ops::Range;

use super::context::Dialect;
use super::section::{Section, Subject};
use super::titles;
use crate::align::{Alignment, Step};
use crate::alphabet::{Residue, spell};

/// Every line is padded to the longest name, so one absurd id must not set the margin.
const MAX_NAME: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Anchoring {
    /// Whether insertions get columns of their own. Otherwise they hang below their rows.
    pub(super) flat: bool,
    /// Whether a dot stands for the query's letter.
    pub(super) dots: bool,
}

/// One sequence, laid out in the columns that it spans.
struct Row {
    name: String,
    first_column: usize,
    letters: Vec<u8>,
    /// Insertions without columns of their own, each with the column that follows it.
    insertions: Vec<(usize, String)>,
    /// The residues before the next block.
    done: usize,
    /// The position of the last residue.
    end: usize,
}

pub(crate) fn write(section: Section, anchoring: Anchoring, out: &mut dyn Write) -> io::Result<()> {
    let mut rows = lay_out(section, anchoring.flat);
    let Some(width) = rows.first().map(|query| query.letters.len()) else {
        return Ok(());
    };
    let query = rows[0].letters.clone();
    let widest = |measure: fn(&Row) -> usize| 2 + rows.iter().map(measure).max().unwrap_or(0);
    let name_width = widest(|row| row.name.chars().count());
    let number_width = widest(|row| (row.end - 1).to_string().len());
    let line_length = section.context.limits.line_length;

    writeln!(out)?;
    for start in (0..width).step_by(line_length) {
        let block = start..width.min(start + line_length);
        for (place, row) in rows.iter_mut().enumerate() {
            let Some(mut letters) = row.letters_in(&block) else {
                continue;
            };
            let insertions: Vec<_> = (row.insertions.iter())
                .filter(|(column, _)| block.contains(column))
                .map(|(column, residues)| (column - start, residues.as_str()))
                .collect();
            let leading = insertions.first().filter(|(column, _)| *column == 0);
            let first = row.done + 1 + leading.map_or(0, |(_, residues)| residues.len());
            row.done += letters
                .iter()
                .filter(|letter| !b" -".contains(letter))
                .count();
            row.done += insertions
                .iter()
                .map(|(_, residues)| residues.len())
                .sum::<usize>();
            let (first, last) = match row.done < first {
                true => Default::default(),
                false => (first.to_string(), row.done.to_string()),
            };
            if anchoring.dots && place > 0 {
                dot_identities(&mut letters, &query[block.clone()]);
            }
            let letters = String::from_utf8_lossy(&letters);
            writeln!(
                out,
                "{:name_width$}{first:number_width$}{letters}  {last}",
                row.name
            )?;
            for line in insertion_lines(&insertions, block.len()) {
                writeln!(out, "{:1$}{line}", "", name_width + number_width)?;
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

/// The query's row over the span that any alignment covers, then a row for each alignment.
fn lay_out(section: Section, flat: bool) -> Vec<Row> {
    let subjects: Vec<_> = section.aligned_subjects().collect();
    let alignments = || {
        subjects
            .iter()
            .flat_map(|subject| &subject.hit.hsps)
            .map(|hsp| &hsp.alignment)
    };
    let spans = alignments().map(|alignment| alignment.query.clone());
    let Some(span) = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)) else {
        return Vec::new();
    };

    // The room for insertions before each query position, and from that each position's column.
    let mut columns = vec![0; span.end];
    for (before, inserted) in alignments().filter(|_| flat).flat_map(insertions) {
        columns[before] = inserted.len().max(columns[before]);
    }
    for position in span.start + 1..span.end {
        columns[position] += columns[position - 1] + 1;
    }

    let whole = Alignment::from_steps(span.start, span.start, span.map(|_| Step::Match));
    let query = &section.query.sequence.residues;
    let label = match section.context.dialect {
        Dialect::Native => section.query.id(),
        Dialect::Psiblast(_) => section.query.label(),
        Dialect::Blastpgp => "QUERY",
    };
    let mut rows = vec![Row::new(label, &whole, query, &columns)];
    for subject in &subjects {
        let (name, target) = (
            name(section, subject),
            section.context.database.residues(subject.hit.ordinal),
        );
        // NCBI merges alignments into the stack by their gapless stretches, the longest first.
        let mut alignments: Vec<_> = subject.hit.hsps.iter().map(|hsp| &hsp.alignment).collect();
        alignments.sort_by_key(|alignment| Reverse(longest_match(alignment)));
        rows.extend(
            alignments
                .iter()
                .map(|alignment| Row::new(&name, alignment, target, &columns)),
        );
    }
    rows
}

/// NCBI knows a sequence only by its number unless its database has parsed ids.
fn name(section: Section, subject: &Subject) -> String {
    let defline = &subject.defline;
    let is_general = defline.accession != defline.hit_accession;
    if let Some(label) = section.context.subject_label(subject.hit.ordinal) {
        label
    } else if let Some(gi) = defline.gi.filter(|_| section.context.shows_gis) {
        gi.to_string()
    } else if section.context.dialect == Dialect::Native || defline.has_parsed_ids() && !is_general
    {
        defline.accession_version.clone()
    } else {
        defline.hit_accession.clone()
    }
}

fn longest_match(alignment: &Alignment) -> Option<u32> {
    let matches = alignment
        .runs
        .iter()
        .filter(|(step, _)| *step == Step::Match);
    matches.map(|&(_, count)| count).max()
}

/// Each run of inserted target positions, with the query position that follows it.
fn insertions(alignment: &Alignment) -> impl Iterator<Item = (usize, Range<usize>)> {
    let (mut query, mut target) = (alignment.query.start, alignment.target.start);
    alignment.runs.iter().filter_map(move |&(step, count)| {
        let start = target;
        if step != Step::Insert {
            query += count as usize;
        }
        if step != Step::Delete {
            target += count as usize;
        }
        (step == Step::Insert).then_some((query, start..target))
    })
}

impl Row {
    fn new(name: &str, alignment: &Alignment, target: &[Residue], columns: &[usize]) -> Self {
        let first_column = columns[alignment.query.start];
        let mut letters = vec![b'-'; columns[alignment.query.end - 1] + 1 - first_column];
        for (position, at) in alignment
            .pairs()
            .filter_map(|pair| pair.query.zip(pair.target))
        {
            letters[columns[position] - first_column] = target[at].letter() as u8;
        }
        let mut hanging = Vec::new();
        for (before, inserted) in insertions(alignment) {
            let (after, residues) = (columns[before - 1], spell(&target[inserted]));
            if columns[before] > after + 1 {
                letters[after + 1 - first_column..][..residues.len()]
                    .copy_from_slice(residues.as_bytes());
            } else {
                hanging.push((columns[before], residues));
            }
        }
        Self {
            name: titles::shorten(name, MAX_NAME),
            first_column,
            letters,
            insertions: hanging,
            done: alignment.target.start,
            end: alignment.target.end,
        }
    }

    /// The row's part of a block, padded with spaces, if it has any.
    fn letters_in(&self, block: &Range<usize>) -> Option<Vec<u8>> {
        let letter = |column: usize| self.letters.get(column.checked_sub(self.first_column)?);
        let letters: Vec<_> = block
            .clone()
            .map(|column| *letter(column).unwrap_or(&b' '))
            .collect();
        letters
            .iter()
            .any(|&letter| letter != b' ')
            .then_some(letters)
    }
}

fn dot_identities(letters: &mut [u8], query: &[u8]) {
    for (letter, &anchor) in letters.iter_mut().zip(query) {
        if *letter == anchor && anchor != b'-' {
            *letter = b'.';
        }
    }
}

/// The lines under a row that show its insertions, each ending below the column that follows it.
/// One that finds its place taken waits for a further pair of lines.
fn insertion_lines(insertions: &[(usize, &str)], width: usize) -> Vec<String> {
    let marks = |mark: char, insertions: &[(usize, &str)]| {
        let mut line = String::new();
        for &(column, _) in insertions {
            pad(&mut line, column);
            line.push(mark);
        }
        pad(&mut line, width);
        line
    };
    let mut lines = Vec::from_iter(insertions.first().map(|_| marks('\\', insertions)));
    let mut waiting = insertions.to_vec();
    while !waiting.is_empty() {
        lines.push(marks('|', &waiting));
        let mut line = String::new();
        waiting.retain(|&(column, residues)| {
            let is_taken = !line.is_empty() && column <= line.len();
            if !is_taken {
                let earliest = if line.is_empty() { 0 } else { line.len() + 1 };
                let start = (column + 1).saturating_sub(residues.len()).max(earliest);
                pad(&mut line, start);
                line.push_str(residues);
            } else if column == line.len() {
                line.push('|');
            }
            is_taken
        });
        lines.push(line);
    }
    lines
}

/// Pads with spaces, further than a format width can.
fn pad(line: &mut String, width: usize) {
    line.extend(std::iter::repeat_n(' ', width.saturating_sub(line.len())));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowded_insertion_waits_for_its_own_lines() {
        let lines = insertion_lines(&[(1, "ACDE"), (3, "FG"), (7, "H")], 8);
        assert_eq!(
            lines,
            [r" \ \   \", " | |   |", "ACDE   H", "   |    ", "  FG"]
        );
    }

    #[test]
    fn a_line_may_be_of_any_length() {
        assert_eq!(insertion_lines(&[(70_000, "AC")], 80_000)[2].len(), 70_001);
    }
}
