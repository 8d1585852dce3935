//! Reading FASTA as people have it.

use std::collections::VecDeque;

use super::body::{Body, Chain};
use super::lookalikes::{self, is_nucleotide};
use super::{MAX_TITLE_LENGTH, Role, Sequence, id_of};
use crate::files::{Text, warn};
use crate::{Error, Result};

/// From this length on, few peptides spell bases by chance.
const SUSPICIOUS_LENGTH: usize = 20;

/// A whole batch of queries is in memory at once.
const MAX_QUERY_TITLE_LENGTH: usize = 1 << 20;

/// A sequence, and the positions that the file has in lower case if it is a query.
type Cased = (Sequence, Vec<usize>);

/// The records of a FASTA file. After a bad record it goes on with the next.
pub(crate) struct FastaReader {
    text: Text,
    role: Role,
    body: Body,
    /// Records met so far, empty and bad ones too.
    records: u64,
    /// What the latest record gave and is not yet handed out: its chains, or its fault.
    ready: VecDeque<Result<Cased>>,
    /// The id of the latest record that had several chains.
    complex_id: String,
    /// How many bad records were passed over, if that is allowed.
    skipped: Option<u64>,
    has_yielded: bool,
    is_finished: bool,
    has_warned_of_dots: bool,
    has_gaps: bool,
    /// The first record's [`Body::widths`], for as long as the file may be an alignment.
    alignment: Option<[usize; 2]>,
}

impl FastaReader {
    pub(crate) fn new(text: Text, role: Role) -> Self {
        Self {
            text,
            role,
            body: Body::default(),
            records: 0,
            ready: VecDeque::new(),
            complex_id: String::new(),
            skipped: None,
            has_yielded: false,
            is_finished: false,
            has_warned_of_dots: false,
            has_gaps: false,
            alignment: None,
        }
    }

    /// Makes a bad record a warning. A fault of the file as a whole is still an error.
    pub(crate) fn skip_bad_records(&mut self) {
        self.skipped = Some(0);
    }

    /// See [`Text::read_ahead`].
    pub(crate) fn read_ahead(&mut self) -> Result<()> {
        self.text.read_ahead()
    }

    /// The one query of a file, or `None` if it has more.
    pub(crate) fn sole_query(text: Text) -> Result<Option<Sequence>> {
        let mut records = Self::new(text, Role::Queries);
        Ok(records
            .next()
            .transpose()?
            .filter(|_| records.next().is_none()))
    }

    /// The id of the next record, and each of its chains or the fault in its place.
    pub(crate) fn next_chains(&mut self) -> Option<(String, Vec<Result<Sequence>>)> {
        let mut chains = vec![self.next()?];
        chains.extend(self.ready.drain(..).map(|chain| Ok(chain?.0)));
        let id = match &chains[..] {
            [only] => only.as_ref().map_or("", Sequence::id),
            _ => &self.complex_id,
        };
        Some((id.to_owned(), chains))
    }

    /// As [`Iterator::next`], with the positions that a query has in lower case.
    pub(crate) fn next_with_lower_case(&mut self) -> Option<Result<Cased>> {
        if self.is_finished {
            return None;
        }
        let record = self.next_record();
        self.has_yielded = true;
        self.is_finished = !matches!(record, Ok(Some(_)));
        record.unwrap_or_else(|fatal| Some(Err(fatal)))
    }

    /// The next record or its fault. The outer error ends the file.
    fn next_record(&mut self) -> Result<Option<Result<Cased>>> {
        if self.text.line_number() == 0 {
            self.read_preamble()?;
        }
        while !self.ready.is_empty() || self.read_record()? {
            match (self.ready.pop_front(), &mut self.skipped) {
                (Some(Err(fault)), Some(skipped)) => {
                    *skipped += 1;
                    warn(format_args!("{fault}; skipped"));
                }
                (Some(record), _) => return Ok(Some(record)),
                (None, _) => {}
            }
        }
        if let Some(skipped @ 1..) = self.skipped {
            let count = format!("skipped {skipped} of {} records as bad", self.records);
            warn(self.text.file_error(count));
        }
        if !self.has_yielded {
            return Err(self.text.file_error("the file holds no sequences"));
        }
        Ok(None)
    }

    /// Reads a header and the lines below it, and says whether there was one.
    fn read_record(&mut self) -> Result<bool> {
        let Some(header) = self.text.next_line()? else {
            return Ok(false);
        };
        let title = header.trim_start().trim_start_matches('>').trim();
        let (title, line) = (title.to_owned(), self.text.line_number());
        self.read_body()?;
        self.finish_record(title, line);
        Ok(true)
    }

    /// Reads up to the first header. In a file without one, that is a bare query.
    fn read_preamble(&mut self) -> Result<()> {
        self.text.refuse_foreign("protein FASTA")?;
        let head = self.text.peek();
        if let Some(cause) = lookalikes::other_format(head) {
            return Err(self.text.file_error(cause));
        }
        if self.role == Role::Database && lookalikes::starts_with_nucleotides(head) {
            let cause = "these are nucleotide sequences, not proteins";
            return Err(self.text.file_error(cause));
        }
        let has_header = self.read_body()?;
        let has_text = self.body.fault.is_some() || !self.body.residues.is_empty();
        match (has_header, self.role) {
            (false, Role::Queries) if has_text => self.finish_record(String::new(), 1),
            (false, _) => {
                let cause = "no sequences: no line starts with '>'";
                return Err(self.text.file_error(cause));
            }
            (true, _) if has_text => self.warn(1, "skipped the text above the first header"),
            (true, _) => {}
        }
        Ok(())
    }

    /// Reads up to the next header, and says whether there is one.
    fn read_body(&mut self) -> Result<bool> {
        self.body.clear();
        while let Some((line, number)) = self.text.next_numbered_line()? {
            let line = line.trim_start();
            if line.starts_with('>') {
                self.text.put_back();
                return Ok(true);
            }
            self.body.push(line, number, self.role);
        }
        Ok(false)
    }

    /// Makes the record just read ready: each of its chains, or else its fault.
    fn finish_record(&mut self, mut title: String, line: u64) {
        self.records += 1;
        if title.is_empty() {
            title = match self.role {
                Role::Queries => format!("Query_{}", self.records),
                Role::Database => format!("Subject_{}", self.records),
            };
        }
        let limit = match self.role {
            Role::Queries => MAX_QUERY_TITLE_LENGTH,
            Role::Database => MAX_TITLE_LENGTH,
        };
        let long_title = (title.len() > limit).then(|| {
            let cause = format!("the title is longer than the limit of {} MB", limit >> 20);
            (cause, line)
        });
        if let Some((cause, line)) = self.body.fault.take().or(long_title) {
            return self.ready.push_back(Err(self.about(&title, &cause, line)));
        }
        self.watch_for_dots(&title);
        let mut chains = self.body.chains();
        match chains.len() {
            0 => return warn(self.about(&title, "skipped, as it has no residues", line)),
            1 => self.queue(title, chains.remove(0), line),
            _ => {
                let id = id_of(&title);
                self.complex_id = id.to_owned();
                for (chain, number) in chains.into_iter().zip(1..) {
                    let title = format!("{id}_{number}{}", &title[id.len()..]);
                    self.queue(title, chain, line);
                }
            }
        }
        if self.role == Role::Queries {
            self.watch_for_alignment(line);
        }
    }

    /// Makes one sequence ready, unless it is a query of nucleotides.
    fn queue(&mut self, title: String, chain: Chain, line: u64) {
        let residues = chain.residues;
        if self.role == Role::Queries {
            if is_nucleotide(&residues) {
                let cause = "this is a nucleotide sequence, not a protein";
                return self.ready.push_back(Err(self.about(&title, cause, line)));
            }
            if residues.len() >= SUSPICIOUS_LENGTH && lookalikes::spells_bases(&residues) {
                let doubt = "may be nucleotide; searching it as a peptide";
                warn(self.about(&title, doubt, line));
            }
        }
        let sequence = Sequence::new(title, residues);
        self.ready.push_back(Ok((sequence, chain.lower_case)));
    }

    /// Some translators write a stop as `.`, which aligners write for a gap. A database may have
    /// millions of them, so it gets one warning.
    fn watch_for_dots(&mut self, title: &str) {
        let is_inner = |&(before, _): &(usize, u64)| before < self.body.residues.len();
        let Some((before, line)) = self.body.dot.filter(is_inner) else {
            return;
        };
        let others = match self.role {
            Role::Queries => "",
            Role::Database if self.has_warned_of_dots => return,
            Role::Database => ", here and in any later record",
        };
        self.has_warned_of_dots = true;
        let message = format!(
            "the '.' after residue {before} is dropped as a gap, so the positions after it \
             shift{others}; write a stop as '*'"
        );
        warn(self.about(title, &message, line));
    }

    /// Hints at `--profile` once records of one width turn out to have gaps.
    fn watch_for_alignment(&mut self, line: u64) {
        let widths = self.body.widths;
        let is_aligned =
            |first: &[usize; 2]| first[0] == widths[0] || (first[1] == widths[1] && widths[1] > 0);
        self.has_gaps |= self.body.gaps > 0;
        if self.records == 1 {
            self.alignment = Some(widths);
            return;
        }
        self.alignment = self.alignment.filter(is_aligned);
        if self.has_gaps && self.alignment.take().is_some() {
            self.warn(
                line,
                "this looks like an alignment, but each row is a query of its own here; \
                 to search with its profile, use `psifer search --profile`",
            );
        }
    }

    /// A message that names the file, the line and the record.
    fn about(&self, title: &str, cause: &str, line: u64) -> Error {
        let message = format!("{:.80}: {cause}", id_of(title));
        self.text.file_error(message).at_line(line)
    }

    fn warn(&self, line: u64, message: &str) {
        warn(self.text.file_error(message).at_line(line));
    }
}

impl Iterator for FastaReader {
    type Item = Result<Sequence>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_with_lower_case()?.map(|(sequence, _)| sequence))
    }
}
