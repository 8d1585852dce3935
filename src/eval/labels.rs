//! Each sequence's class, and which pairs of classes count as true or false.

use std::collections::{BTreeMap, HashMap};

use super::fields;
use crate::error::Result;
use crate::files::{Text, printable};

/// How classes decide a hit. A class is a path of levels joined by dots, as SCOP's `c.2.1.3`.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    /// A hit is true if the classes share this many levels.
    pub true_level: usize,
    /// It is false if they differ within this many. Between the two it is ignored.
    pub false_level: usize,
    /// Sets of classes, at `false_level`, between which hits are ignored too.
    pub related: Vec<Vec<String>>,
}

/// A labelled sequence, by its place among the labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Labelled(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    /// It sorts first, so that a tie counts against the search.
    False,
    True,
}

/// The classes at one level, numbered as they appear.
#[derive(Debug, Default)]
struct Level {
    numbers: BTreeMap<String, usize>,
    sizes: Vec<u64>,
    of_sequence: Vec<usize>,
}

impl Level {
    fn add(&mut self, class: &str, level: usize) {
        let end = class.match_indices('.').nth(level - 1);
        let name = &class[..end.map_or(class.len(), |(at, _)| at)];
        let number = *self.numbers.entry(name.into()).or_insert(self.sizes.len());
        self.sizes.resize(self.numbers.len(), 0);
        self.sizes[number] += 1;
        self.of_sequence.push(number);
    }
}

/// A classification of all the sequences that were searched.
#[derive(Debug, Default)]
pub(crate) struct Labels {
    ids: Vec<String>,
    places: HashMap<String, Labelled>,
    superfamilies: Level,
    folds: Level,
    /// For each fold, those whose hits are not false: itself, and those that [`Rules::related`] joins to it.
    related_folds: Vec<Vec<usize>>,
}

impl Labels {
    /// Reads lines of `ID CLASS`, or the headers `>ID CLASS` or `>ID/CLASS` of a FASTA file.
    pub(crate) fn read(mut text: Text, rules: &Rules) -> Result<Self> {
        text.refuse_foreign("a table of labels or a FASTA file")?;
        let mut labels = Self::default();
        each_entry(&mut text, |entry| labels.add(entry, rules))?;
        labels.related_folds = (0..labels.folds.sizes.len())
            .map(|fold| vec![fold])
            .collect();
        for set in &rules.related {
            let known = set.iter().filter_map(|name| labels.folds.numbers.get(name));
            for &fold in known.clone() {
                labels.related_folds[fold].extend(known.clone());
                labels.related_folds[fold].sort_unstable();
                labels.related_folds[fold].dedup();
            }
        }
        Ok(labels)
    }

    fn add(&mut self, record: &str, rules: &Rules) -> Result<(), String> {
        let (id, class) = match fields(record)[..] {
            [id, class, ..] => (id, class),
            [id] => (id, id.rsplit_once('/').unwrap_or_default().1),
            [] => ("", ""),
        };
        if class.is_empty() {
            return Err(format!("expected a class after the id '{}'", printable(id)));
        }
        if self
            .places
            .insert(id.into(), Labelled(self.ids.len()))
            .is_some()
        {
            return Err(format!("'{}' is labelled twice", printable(id)));
        }
        self.ids.push(id.into());
        self.superfamilies.add(class, rules.true_level);
        self.folds.add(class, rules.false_level);
        Ok(())
    }

    /// Reads a list of ids, or the headers of a FASTA file. Every one must have a label.
    pub(crate) fn read_queries(&self, mut text: Text) -> Result<Vec<Labelled>> {
        text.refuse_foreign("a list of ids or a FASTA file")?;
        let mut queries = Vec::new();
        each_entry(&mut text, |entry| {
            let id = fields(entry.trim_start_matches('>')).first().copied();
            queries.push(self.find(id.unwrap_or_default())?);
            Ok(())
        })?;
        queries.sort_unstable();
        queries.dedup();
        Ok(queries)
    }

    pub(super) fn find(&self, id: &str) -> Result<Labelled, String> {
        let place = self.places.get(id).copied();
        place.ok_or_else(|| format!("'{}' has no label", printable(id)))
    }

    pub(crate) fn id(&self, sequence: Labelled) -> &str {
        &self.ids[sequence.0]
    }

    /// Whether some sequence is in this class, at the level that decides false hits.
    pub(crate) fn has_fold(&self, name: &str) -> bool {
        self.folds.numbers.contains_key(name)
    }

    /// `None` for a hit that is ignored, as a query's hit to itself is.
    pub(super) fn verdict(&self, query: Labelled, target: Labelled) -> Option<Verdict> {
        let (superfamily, fold) = (&self.superfamilies.of_sequence, &self.folds.of_sequence);
        if superfamily[query.0] == superfamily[target.0] {
            (query != target).then_some(Verdict::True)
        } else {
            (!self.related_folds[fold[query.0]].contains(&fold[target.0])).then_some(Verdict::False)
        }
    }

    /// How many true hits a query could have.
    pub(super) fn relatives(&self, query: Labelled) -> u64 {
        self.superfamilies.sizes[self.superfamilies.of_sequence[query.0]] - 1
    }

    /// How many false hits it could have.
    pub(super) fn unrelated(&self, query: Labelled) -> u64 {
        let related = &self.related_folds[self.folds.of_sequence[query.0]];
        self.ids.len() as u64
            - related
                .iter()
                .map(|&fold| self.folds.sizes[fold])
                .sum::<u64>()
    }
}

/// Calls `read` on each header of a FASTA file, less its `>`, or on each line of any other file.
fn each_entry(text: &mut Text, mut read: impl FnMut(&str) -> Result<(), String>) -> Result<()> {
    let mut is_fasta = None;
    text.each_record(|line| {
        let header = line.strip_prefix('>');
        match *is_fasta.get_or_insert(header.is_some()) {
            true => header.map_or(Ok(()), &mut read),
            false => read(line),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_of_queries_may_hold_pasted_headers() {
        let text = |content: &str| Text::from_bytes("f", content.into()).unwrap();
        let rules = Rules {
            true_level: 3,
            false_level: 2,
            related: Vec::new(),
        };
        let labels = Labels::read(text("a a.1.1\nb a.1.1\nc b.1.1\n"), &rules).unwrap();
        for list in ["a\nc\n", "a\n>c and its title\n", ">a\nMKV\n>c\nMKV\n"] {
            let queries = labels.read_queries(text(list)).unwrap();
            let ids = queries.into_iter().map(|query| labels.id(query));
            assert_eq!(Vec::from_iter(ids), ["a", "c"], "{list}");
        }
    }
}
