//! What a structure predictor takes of a search: an alignment for each chain, and the rows that
//! come from one organism.

mod pairing;
#[cfg(test)]
mod tests;
mod thinning;

use rayon::prelude::*;

pub use self::pairing::Pairing;
pub(crate) use self::pairing::{Pair, pair};
pub(crate) use self::thinning::thin;
use crate::db::{Database, Species};
use crate::error::Result;
use crate::files::warn;
use crate::msa::filter::RowFilter;
use crate::msa::{Cell, Msa, Row};

/// The warning for a database that has no species.
pub(crate) const NO_TAXA: &str = "no rows can be paired, as the database has no taxa: no taxids, \
    and no OX=, TaxID= or UniProt entry names in its titles";

/// One chain's alignment, and the species of each row.
#[derive(Clone, Debug)]
pub(crate) struct Relatives {
    pub msa: Msa,
    species: Vec<Option<Species>>,
}

impl Relatives {
    /// `msa` comes from a search of `database`.
    pub(crate) fn new(msa: Msa, database: &Database) -> Self {
        let species = |row: &Row| database.species(row.target?);
        let species = msa.rows.par_iter().with_min_len(256).map(species).collect();
        Self { msa, species }
    }

    /// Drops the rows that are too short or too far from the query, and any unwanted insertions.
    fn narrow(&mut self, filter: RowFilter) -> Result<()> {
        let near = RowFilter {
            max_identity: None,
            diverse: None,
            ..filter
        };
        if near != RowFilter::default() {
            let places = near.choose(&self.msa)?;
            self.species = Vec::from_iter(places.iter().map(|&it| self.species[it].clone()));
            self.msa = near.copy(&self.msa, &places);
        }
        Ok(())
    }
}

/// The chains of a query, which may be just one.
#[derive(Clone, Debug)]
pub(crate) struct Complex {
    pub name: String,
    /// One for each distinct sequence, in the query's order.
    pub entities: Vec<Entity>,
    /// Each has a place for every entity. The most trustworthy come first.
    pub pairs: Vec<Pair>,
}

/// A sequence that one or more chains have.
#[derive(Clone, Debug)]
pub(crate) struct Entity {
    /// The places of those chains in the query.
    pub chains: Vec<usize>,
    relatives: Relatives,
    /// The places of the rows that stand in its own alignment, the query's first.
    pub unpaired: Vec<usize>,
}

impl Complex {
    /// The limits of `filter` on redundancy replace those of [`thin`], and spare the paired rows.
    pub(crate) fn new(
        name: String,
        chains: Vec<Relatives>,
        pairing: Pairing,
        filter: RowFilter,
    ) -> Result<Self> {
        let mut entities: Vec<Entity> = Vec::new();
        for (place, mut relatives) in chains.into_iter().enumerate() {
            let is_same =
                |it: &&mut Entity| it.msa().query.residues == relatives.msa.query.residues;
            if let Some(same) = entities.iter_mut().find(is_same) {
                same.chains.push(place);
                continue;
            }
            relatives.narrow(filter)?;
            let unpaired = match (filter.max_identity, filter.diverse) {
                (None, None) => thin(&relatives.msa)?,
                _ => filter.choose(&relatives.msa)?,
            };
            entities.push(Entity {
                chains: vec![place],
                relatives,
                unpaired,
            });
        }
        let distinct = Vec::from_iter(entities.iter().map(|it| &it.relatives));
        let pairs = pair(&name, &distinct, pairing);
        Ok(Self {
            name,
            entities,
            pairs,
        })
    }

    /// Whether it has different chains, and so something to pair.
    pub(crate) fn is_heteromer(&self) -> bool {
        self.entities.len() > 1
    }

    /// Tells what has been thinned and how many rows are paired, or warns that `database` allows none.
    pub(crate) fn log(&self, database: &Database) {
        let name = format!("{:.80}", self.name);
        for entity in &self.entities {
            let (kept, all) = (entity.unpaired.len() - 1, entity.msa().rows.len() - 1);
            if kept < all {
                let id = entity.msa().query.id();
                log::info!("{id:.80}: its {all} hits are thinned to {kept} for the predictors");
            }
        }
        match self.pairs.len() {
            _ if !self.is_heteromer() => {}
            0 if !database.has_species() => warn(format_args!("{name}: {NO_TAXA}")),
            count => log::info!("{name}: {count} paired rows"),
        }
    }
}

impl Entity {
    pub(crate) fn msa(&self) -> &Msa {
        &self.relatives.msa
    }
}

/// In how many columns `row` has the query's amino acid.
fn identities(row: &Row, msa: &Msa) -> usize {
    let is_same = |(cell, residue): &(&Cell, &_)| **cell == Cell::of(**residue);
    let columns = row.cells.iter().zip(&msa.query.residues).filter(is_same);
    columns.filter(|(cell, _)| cell.amino().is_some()).count()
}
