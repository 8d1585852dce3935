//! The subset of a volume that alias files select.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::alias::{Alias, List};
use super::header::read_defline;
use super::volume::Volume;
use super::{Description, Totals};
use crate::db::disk::bytes::item;
use crate::db::disk::search_path::candidates;
use crate::db::ids::defline::Defline;
use crate::db::ids::taxonomy::Taxa;
use crate::db::select::lists::{self, OrdinalMask};
use crate::db::select::{Restriction, Sense};
use crate::error::{Error, Result};
use crate::units::Ordinal;

/// The restrictions of one alias, which must all hold.
pub(super) struct Limit {
    pub alias: PathBuf,
    /// The list files that the restrictions were read from.
    pub files: Vec<PathBuf>,
    /// As in BLAST, a mask's ordinals restart from 0 in each volume.
    masks: Vec<OrdinalMask>,
    restrictions: Vec<Restriction>,
    membership: Option<u64>,
}

impl Limit {
    /// Reads the lists of the alias in `file`. `None` if the alias restricts nothing.
    pub(super) fn read(alias: &Alias, file: &Path) -> Result<Option<Self>> {
        if alias.lists.is_empty() && alias.membership.is_none() {
            return Ok(None);
        }
        let mut limit = Self {
            alias: file.to_owned(),
            files: Vec::new(),
            masks: Vec::new(),
            restrictions: Vec::new(),
            membership: alias.membership,
        };
        let folder = file.parent().unwrap_or(Path::new(""));
        for (list, name) in &alias.lists {
            let Some(path) = candidates(name.as_ref(), folder).find(|path| path.is_file()) else {
                return Err(Error::database(format!("its list {name} is missing")).in_file(file));
            };
            let content = lists::Content::open(&path)?;
            let restrictions = &mut limit.restrictions;
            match list {
                List::Ordinals => limit.masks.push(content.ordinal_mask()?),
                List::Gis => restrictions.push(Restriction::Gis(content.numbers()?, Sense::Only)),
                List::Ids => restrictions.push(Restriction::ids(content.ids()?, Sense::Only)),
                List::Taxids => {
                    restrictions.push(Restriction::Taxa(Taxa::only(content.numbers()?)))
                }
            }
            limit.files.push(path);
        }
        Ok(Some(limit))
    }

    fn admits_place(&self, place: u64) -> bool {
        self.masks.iter().all(|mask| mask.contains(place))
    }

    fn admits_entry(&self, entry: &Defline) -> bool {
        self.restrictions.iter().all(|rule| rule.admits(entry))
    }

    /// The membership bit selects entries within a merged record, and never excludes a sequence.
    fn is_member(&self, entry: &Defline) -> bool {
        self.membership.is_none_or(|bit| {
            let word = item(&entry.memberships, (bit - 1) / 32).unwrap_or(0);
            word >> ((bit - 1) % 32) & 1 == 1
        })
    }
}

/// The sequences that a database takes from one volume.
pub(super) struct Part {
    pub volume: Volume,
    /// How many sequences the earlier volumes hold. BLAST's ordinals count unselected ones too.
    pub offset: u64,
    pub totals: Totals,
    /// The selected sequences' places in the volume, ascending. `None` selects the whole volume.
    places: Option<Vec<u32>>,
    /// The limits along each chain of aliases that leads to the volume.
    routes: Vec<Vec<Arc<Limit>>>,
}

impl Part {
    /// A part that has no sequences yet.
    pub(super) fn new(volume: Volume) -> Self {
        Self {
            volume,
            offset: 0,
            totals: Totals::default(),
            places: Some(Vec::new()),
            routes: Vec::new(),
        }
    }

    /// Adds the sequences that pass all `limits`. The result counts only the newly added sequences.
    pub(super) fn admit(&mut self, limits: &[Arc<Limit>]) -> Description {
        let (volume, before) = (&self.volume, self.totals);
        if limits.is_empty() {
            (self.places, self.totals) = (None, volume.index.totals);
        } else if let Some(places) = &mut self.places {
            // The index counts its sequences in 32 bits.
            let all = (0..volume.len() as u32).into_par_iter();
            places.par_extend(all.filter(|&place| passes(volume, place.into(), limits)));
            places.par_sort_unstable();
            places.dedup();
            let length = |&place: &u32| volume.residues(place.into()).map_or(0, <[_]>::len) as u64;
            self.totals = Totals {
                sequences: places.len() as u64,
                residues: places.iter().map(length).sum(),
            };
        }
        let title = Some(&volume.index.title).filter(|_| self.routes.is_empty());
        self.routes.push(limits.to_vec());
        Description {
            title: title.cloned().unwrap_or_default(),
            totals: Totals {
                sequences: self.totals.sequences - before.sequences,
                residues: self.totals.residues.saturating_sub(before.residues),
            },
        }
    }

    /// The place in the volume of the part's sequence `index`.
    #[inline]
    pub(super) fn place(&self, index: u64) -> Option<u64> {
        match &self.places {
            None => Some(index),
            Some(places) => item(places, index).map(u64::from),
        }
    }

    /// The record at `place`, narrowed to the entries that the aliases admit.
    pub(super) fn defline(&self, place: u64) -> Option<Defline> {
        let defline = read_defline(self.volume.header(place)?, Ordinal(self.offset + place))?;
        Some(defline.narrowed(|entry| {
            let admits = |limit: &Arc<Limit>| {
                limit.admits_place(place) && limit.admits_entry(entry) && limit.is_member(entry)
            };
            self.routes.iter().any(|route| route.iter().all(admits))
        }))
    }
}

fn passes(volume: &Volume, place: u64, limits: &[Arc<Limit>]) -> bool {
    let has_entry = |defline: Defline| {
        (defline.entries()).any(|entry| limits.iter().all(|limit| limit.admits_entry(entry)))
    };
    let defline = || read_defline(volume.header(place)?, Ordinal(place));
    limits.iter().all(|limit| limit.admits_place(place))
        && (limits.iter().all(|limit| limit.restrictions.is_empty())
            || defline().is_some_and(has_entry))
}
