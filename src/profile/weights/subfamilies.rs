//! Dividing a family that is too divergent for PSIC (Sunyaev et al. 1999, details I and II).

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::Result;
use crate::files::{Text, printable};
use crate::profile::purge::PurgedRow;

/// A row with 0 for gaps, uncovered columns and unknown residues, and 1 to 20 for amino acids.
pub(super) type Coded = Vec<u8>;

/// The groups of rows within which PSIC counts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Subfamilies {
    /// As few clusters as leave few columns too divergent.
    Automatic,
    /// The label of each id. Rows without one form a subfamily of their own.
    Given(BTreeMap<String, String>),
}

impl Subfamilies {
    /// Reads lines of an id and, after white space, its subfamily's label.
    pub(crate) fn read(mut text: Text) -> Result<Self> {
        text.refuse_foreign("a list of ids and subfamilies")?;
        let mut labels = BTreeMap::new();
        text.each_record(|line| {
            let fields = line.split_once(char::is_whitespace);
            let (id, label) =
                fields.ok_or("expected an id and a subfamily, with white space between")?;
            let label = label.trim_start();
            match labels.insert(id.to_owned(), label.to_owned()) {
                Some(earlier) if earlier != label => {
                    Err(format!("{} is already in another subfamily", printable(id)))
                }
                _ => Ok(()),
            }
        })?;
        Ok(Self::Given(labels))
    }
}

/// The places of the rows in each subfamily.
pub(super) fn by_label(rows: &[PurgedRow], labels: &BTreeMap<String, String>) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (place, row) in rows.iter().enumerate() {
        groups.entry(labels.get(row.id)).or_default().push(place);
    }
    groups.into_values().collect()
}

/// Rows around centres that are as far from each other as can be.
pub(super) struct Clustering<'a> {
    rows: &'a [Coded],
    members: Vec<Member>,
    centres: usize,
}

/// One row's distances to the centres chosen so far.
#[derive(Clone)]
struct Member {
    cluster: usize,
    /// The distance to that cluster's centre.
    distance: f64,
    /// The sum of the distances to all centres; minus infinity for a centre.
    total_distance: f64,
}

impl<'a> Clustering<'a> {
    /// One cluster of all rows.
    pub(super) fn new(rows: &'a [Coded]) -> Self {
        let member = Member {
            cluster: 0,
            distance: f64::INFINITY,
            total_distance: 0.0,
        };
        Self {
            rows,
            members: vec![member; rows.len()],
            centres: 0,
        }
    }

    /// The number of clusters.
    pub(super) fn len(&self) -> usize {
        self.centres.max(1)
    }

    /// The places of the rows in each cluster.
    pub(super) fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.len()];
        for (row, member) in self.members.iter().enumerate() {
            groups[member.cluster].push(row);
        }
        groups
    }

    /// The first two centres are the most distant pair. Each later one has the largest sum of
    /// distances to those before it.
    pub(super) fn grow_to(&mut self, clusters: usize) {
        while self.centres < clusters.min(self.rows.len()) {
            let centre = match self.centres {
                0 => first_largest(self.farthest_later_rows()),
                _ => first_largest(self.members.iter().map(|member| member.total_distance)),
            };
            self.add_centre(centre);
        }
    }

    fn farthest_later_rows(&self) -> Vec<f64> {
        let farthest = |(place, row): (usize, &Coded)| {
            let later = self.rows[place..].iter().map(|other| distance(row, other));
            later.fold(0.0, f64::max)
        };
        self.rows.par_iter().enumerate().map(farthest).collect()
    }

    fn add_centre(&mut self, centre: usize) {
        let cluster = self.centres;
        for (member, row) in self.members.iter_mut().zip(self.rows) {
            let distance = distance(row, &self.rows[centre]);
            member.total_distance += distance;
            if distance < member.distance {
                (member.cluster, member.distance) = (cluster, distance);
            }
        }
        self.members[centre] = Member {
            cluster,
            distance: 0.0,
            total_distance: f64::NEG_INFINITY,
        };
        self.centres += 1;
    }
}

fn first_largest(values: impl IntoIterator<Item = f64>) -> usize {
    let places = values.into_iter().enumerate();
    places
        .min_by(|a, b| b.1.total_cmp(&a.1))
        .map_or(0, |it| it.0)
}

/// The fraction of different residues, where both rows have one; 1 if that is nowhere.
fn distance(a: &[u8], b: &[u8]) -> f64 {
    // Short enough for sums in bytes, which vectorise best.
    const CHUNK: usize = 128;
    let (mut identical, mut compared) = (0, 0);
    for (a, b) in a.chunks(CHUNK).zip(b.chunks(CHUNK)) {
        let (mut same, mut both) = (0_u8, 0_u8);
        for (&a, &b) in a.iter().zip(b) {
            same += u8::from((a != 0) & (a == b));
            both += u8::from(a.min(b) != 0);
        }
        identical += u32::from(same);
        compared += u32::from(both);
    }
    1.0 - f64::from(identical) / f64::from(compared.max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn centres_are_the_most_distant_rows() {
        let rows = [
            [1, 1, 1, 2],
            [1, 1, 1, 1],
            [2, 2, 2, 2],
            [1, 2, 2, 0],
            [3, 3, 3, 1],
        ];
        let rows = rows.map(Vec::from);
        let mut clustering = Clustering::new(&rows);
        assert_eq!(clustering.groups(), [vec![0, 1, 2, 3, 4]]);
        clustering.grow_to(2);
        assert_eq!(clustering.groups(), [vec![0, 1, 2, 3], vec![4]]);
        clustering.grow_to(3);
        assert_eq!(clustering.groups(), [vec![0, 1], vec![4], vec![2, 3]]);
        clustering.grow_to(99);
        assert!(clustering.groups().iter().all(|group| group.len() == 1));
    }

    #[test]
    fn labels_are_read_and_contradictions_refused() {
        let read = |content: &str| Subfamilies::read(Text::from_bytes("f", content.into())?);
        let labels = [("a".into(), "TIM barrel".into()), ("b".into(), "2".into())];
        let given = read("# id, subfamily\na\tTIM barrel\n\nb  2\nb 2\n").unwrap();
        assert_eq!(given, Subfamilies::Given(labels.into()));
        let error = |content| read(content).unwrap_err().to_string();
        assert_eq!(
            error("a 1\na 2\n"),
            "f:2: a is already in another subfamily"
        );
        assert!(error("a,1\n").starts_with("f:1: expected an id and a subfamily"));
    }
}
