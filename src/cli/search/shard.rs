//! `--shard`: one of several runs of queries of equal cost.

use std::ops::Range;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shard {
    /// Counted from 0.
    index: u32,
    count: u32,
}

impl Shard {
    pub(super) fn is_first(self) -> bool {
        self.index == 0
    }

    /// The queries of this shard, given the cost of each.
    ///
    /// Laid end to end, the costs are cut into equal stretches, and a query goes where its middle
    /// falls. So no shard is off its share by more than one query.
    pub(super) fn select(self, costs: &[usize]) -> Range<usize> {
        let total: u128 = costs.iter().map(|&cost| cost as u128).sum();
        let last = u128::from(self.count - 1);
        let shards = costs.iter().scan(0, |end, &cost| {
            *end += cost as u128;
            let twice_middle = 2 * *end - cost as u128;
            Some((twice_middle * u128::from(self.count) / (2 * total).max(1)).min(last))
        });
        let before = |index: u32| shards.clone().take_while(|&s| s < index.into()).count();
        before(self.index)..before(self.index + 1)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (number, count) = text.split_once('/').unwrap_or_default();
        match (number.parse::<u32>(), count.parse()) {
            (Ok(number), Ok(count)) if (1..=count).contains(&number) => Ok(Self {
                index: number - 1,
                count,
            }),
            _ => Err("a shard is I/N, with I from 1 to N"),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn shards_tile_the_queries_and_share_the_cost(
            costs in prop::collection::vec(0..3000usize, 0..60),
            count in 1..12u32,
        ) {
            let share = costs.iter().sum::<usize>() / count as usize;
            let largest = costs.iter().copied().max().unwrap_or_default();
            let mut next = 0;
            for index in 0..count {
                let range = Shard { index, count }.select(&costs);
                prop_assert_eq!(range.start, next);
                next = range.end;
                prop_assert!(costs[range].iter().sum::<usize>().abs_diff(share) <= largest);
            }
            prop_assert_eq!(next, costs.len());
        }
    }
}
