//! Other orders for a report than that of E-values.

use crate::alphabet::Residue;
use crate::db::Database;
use crate::search::{Hit, Hsp, covered_positions};

/// What targets are sorted by, the highest first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum HitOrder {
    /// That of the best alignment.
    Bits,
    TotalBits,
    /// That of the best alignment.
    Identity,
    Coverage,
}

/// What a target's alignments are sorted by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum HspOrder {
    Score,
    QueryStart,
    Identity,
    TargetStart,
}

/// `None` leaves the order of E-values, which also breaks ties.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Order {
    pub hits: Option<HitOrder>,
    pub hsps: Option<HspOrder>,
}

impl Order {
    /// Sorts hits that are only to be printed, since their best alignments may no longer be first.
    pub(super) fn sort(self, hits: &mut Vec<Hit>, query: &[Residue], database: &Database) {
        let identity = |hsp: &Hsp, ordinal| {
            let (alignment, target) = (&hsp.alignment, database.residues(ordinal));
            alignment.identities(query, target) as f64 / alignment.steps().count() as f64
        };
        if let Some(order) = self.hits {
            sort_descending(hits, |hit| match order {
                HitOrder::Bits => hit.hsps[0].bits.0,
                HitOrder::TotalBits => hit.hsps.iter().map(|hsp| hsp.bits.0).sum(),
                HitOrder::Identity => identity(&hit.hsps[0], hit.ordinal),
                HitOrder::Coverage => covered_positions(&hit.hsps) as f64,
            });
        }
        let Some(order) = self.hsps else { return };
        for Hit { hsps, ordinal, .. } in hits {
            sort_descending(hsps, |hsp| match order {
                HspOrder::Score => hsp.bits.0,
                HspOrder::QueryStart => -(hsp.alignment.query.start as f64),
                HspOrder::Identity => identity(hsp, *ordinal),
                HspOrder::TargetStart => -(hsp.alignment.target.start as f64),
            });
        }
    }
}

fn sort_descending<T>(items: &mut Vec<T>, key: impl Fn(&T) -> f64) {
    let mut keyed: Vec<_> = items.drain(..).map(|item| (key(&item), item)).collect();
    keyed.sort_by(|a, b| b.0.total_cmp(&a.0));
    items.extend(keyed.into_iter().map(|(_, item)| item));
}
