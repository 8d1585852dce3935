//! Joining the pieces of one homologue.

use super::Alignment;

/// Joins those of a target's alignments that follow each other in both sequences, so that a long
/// loop does not split one homologue. They come in the target's order. An insertion widens every
/// row of the file, so none may exceed `longest`.
pub(crate) fn chains<'a>(
    pieces: impl Iterator<Item = &'a Alignment>,
    longest: usize,
) -> Vec<Alignment> {
    let mut chains: Vec<Alignment> = Vec::new();
    for piece in pieces {
        let near =
            (chains.iter_mut().rev()).filter(|it| piece.target.start <= it.target.end + longest);
        let joined = near.filter_map(|chain| Some((chain.followed_by(piece)?, chain)));
        // Among repeats, the chain that skips the least is the one that the piece belongs to.
        let skipped = |chain: &Alignment| {
            piece.query.start.abs_diff(chain.query.end)
                + piece.target.start.abs_diff(chain.target.end)
        };
        match joined.min_by_key(|(_, chain)| skipped(chain)) {
            Some((longer, chain)) => *chain = longer,
            None => chains.push(piece.clone()),
        }
    }
    chains
}

impl Alignment {
    /// This alignment and then `next`, with a deletion and an insertion for what lies between them.
    /// Pairs of `next` that do not follow it in both sequences are left out. They must be
    /// few beside either alignment, or the two are copies of a repeat.
    fn followed_by(&self, next: &Self) -> Option<Self> {
        let pairs = Vec::from_iter(next.matches());
        let overlap =
            pairs.partition_point(|at| at.query < self.query.end || at.target < self.target.end);
        if 2 * overlap >= pairs.len().min(self.query.len()) {
            return None;
        }
        Some(Self::from_pairs(
            self.matches().chain(pairs.into_iter().skip(overlap)),
        ))
    }
}
