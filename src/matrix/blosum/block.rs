//! Blocks: ungapped alignments of protein segments.

use bio::alignment::distance::simd::hamming;
use bytemuck::cast_slice;

use crate::alphabet::Residue;

/// Segments of one width, aligned without gaps.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Block {
    pub segments: Vec<Vec<Residue>>,
}

/// How an alignment with gaps is cut into blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cutting {
    /// A block's columns have residues in at least this percentage of the rows.
    pub occupancy: f64,
    /// Narrower runs of such columns are left out.
    pub min_width: usize,
}

impl Block {
    /// The blocks of an alignment, each with the rows that have no gap in it. An alignment
    /// without gaps is one block, however narrow.
    pub(crate) fn cut(rows: &[Vec<Residue>], cutting: Cutting) -> Vec<Self> {
        let mut filled = vec![0; rows.first().map_or(0, Vec::len)];
        for row in rows {
            for (count, &residue) in filled.iter_mut().zip(row) {
                *count += usize::from(residue != Residue::GAP);
            }
        }
        let is_gapless = filled.iter().all(|&count| count == rows.len());
        let is_full =
            |count: &usize| 100.0 * *count as f64 >= cutting.occupancy * rows.len() as f64;
        let mut blocks = Vec::new();
        let mut start = 0;
        for run in filled.split(|count| !is_full(count)) {
            if !run.is_empty() && (is_gapless || run.len() >= cutting.min_width) {
                let segments = rows
                    .iter()
                    .filter_map(|row| row.get(start..start + run.len()));
                let whole = segments.filter(|segment| !segment.contains(&Residue::GAP));
                blocks.push(Self {
                    segments: whole.map(<[_]>::to_vec).collect(),
                });
            }
            start += run.len() + 1;
        }
        blocks.retain(|block| block.segments.len() > 1);
        blocks
    }

    pub(super) fn width(&self) -> usize {
        self.segments.first().map_or(0, Vec::len)
    }

    /// Single-linkage clusters: a segment joins all those that it matches in at least `percent`
    /// of the columns. With `None`, each is alone.
    pub(super) fn clusters(&self, percent: Option<f64>) -> Vec<Vec<&[Residue]>> {
        let mut loose: Vec<&[Residue]> = self.segments.iter().map(Vec::as_slice).collect();
        let Some(percent) = percent else {
            return loose.into_iter().map(|segment| vec![segment]).collect();
        };
        let needed = (percent * self.width() as f64 / 100.0 - 1e-9).ceil() as usize;
        let mut clusters = Vec::new();
        while let Some(founder) = loose.pop() {
            let mut cluster = vec![founder];
            let mut visited = 0;
            while let Some(&member) = cluster.get(visited) {
                cluster.extend(loose.extract_if(.., |other| identities(member, other) >= needed));
                visited += 1;
            }
            clusters.push(cluster);
        }
        clusters
    }
}

fn identities(first: &[Residue], second: &[Residue]) -> usize {
    first.len() - hamming(cast_slice(first), cast_slice(second)) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clusters_chain_at_the_threshold() {
        // The first and third match in only 3 of 5 columns, but each matches the second in 4.
        let block = Block::of("AAAAA AAACC AAAAC WWWWW");
        let sizes = |percent| {
            block
                .clusters(percent)
                .iter()
                .map(Vec::len)
                .collect::<Vec<_>>()
        };
        assert_eq!(sizes(Some(80.0)), [1, 3]);
        assert_eq!(sizes(Some(80.1)), [1; 4]);
        assert_eq!(sizes(Some(0.0)), [4]);
    }

    #[test]
    fn gaps_cut_an_alignment_or_cost_it_rows() {
        let rows = Block::of("ACD-EFG-H ACDKEFGKH AC--EFG-H").segments;
        let cut = |occupancy, min_width| {
            Block::cut(
                &rows,
                Cutting {
                    occupancy,
                    min_width,
                },
            )
        };
        assert_eq!(cut(100.0, 2), ["AC AC AC", "EFG EFG EFG"].map(Block::of));
        assert_eq!(cut(60.0, 3), ["ACD ACD", "EFG EFG EFG"].map(Block::of));
        assert_eq!(cut(100.0, 4), []);
    }
}
