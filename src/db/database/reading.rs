//! Reading a [`Database`] ahead of its search, where memory is short.

use std::convert::Infallible;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Instant;

use rayon::prelude::*;

use super::Database;
use super::stretches::{Lists, Stretch};
use crate::db::disk::paging::{read_in_order, will_need};
use crate::db::parallel::{in_lanes, lock};
use crate::db::store::Store;
use crate::units::Ordinal;

/// What a pass reads of each stretch, beside its representatives.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
    pub members: bool,
    pub windows: bool,
}

/// What one pass leaves for the next.
#[derive(Default)]
pub(super) struct Pace {
    /// Whether the next pass goes from the last stretch to the first.
    is_backward: AtomicBool,
    /// The fewest seconds for each group that a stretch has taken with its lists on the disk, and
    /// without them. A way that has not been timed compares as the quicker, and so is tried.
    seconds: Mutex<[Option<f64>; 2]>,
}

impl Pace {
    /// Visits a stretch. If its lists are on the disk, it goes whichever way has been quicker: a
    /// fast disk beats a few cores, and many cores beat any disk.
    fn visit(&self, mut stretch: Stretch, visit: impl FnOnce(&Stretch) -> bool) -> bool {
        if stretch.lists != Lists::OnDisk {
            return visit(&stretch);
        }
        let [with, without] = *lock(&self.seconds);
        let does_without = without < with;
        if does_without {
            stretch.lists = Lists::Absent;
        }
        let (start, groups) = (Instant::now(), stretch.groups.end - stretch.groups.start);
        let goes_on = visit(&stretch);
        let taken = start.elapsed().as_secs_f64() / groups as f64;
        let best = &mut lock(&self.seconds)[usize::from(does_without)];
        *best = Some(best.map_or(taken, |best| best.min(taken)));
        goes_on
    }
}

impl Database {
    /// Visits each stretch, for as long as `visit` returns true.
    ///
    /// Where memory is short, another thread reads the next stretch meanwhile. Passes then take turns
    /// in going backward, so that each starts with what the last has left in memory.
    pub(crate) fn in_order(
        &self,
        mut stretches: Vec<Stretch>,
        needs: Needs,
        mut visit: impl FnMut(&Stretch) -> bool,
    ) {
        if self.room_for_batch().is_none() {
            stretches.iter().all(visit);
            return;
        }
        if self.pace.is_backward.fetch_not(Relaxed) {
            stretches.reverse();
        }
        if !needs.windows {
            (stretches.iter_mut()).for_each(|stretch| stretch.lists = Lists::Absent);
        }
        let mut stretches = stretches.into_iter().peekable();
        stretches.peek().inspect(|first| first.read(needs));
        while let Some(stretch) = stretches.next() {
            let next = stretches.peek();
            let goes_on = thread::scope(|scope| {
                // Without a thread to spare, the next visit only has to wait for the disk.
                let read_next = || next.inspect(|next| next.read(needs));
                thread::Builder::new().spawn_scoped(scope, read_next).ok();
                self.pace.visit(stretch, &mut visit)
            });
            if !goes_on {
                return;
            }
        }
    }

    /// Where memory is short, asks the disk for these scattered sequences all at once. Otherwise
    /// each would be waited for, and would bring a long run of its neighbours with it.
    pub(crate) fn fetch_residues(&self, ordinals: impl ParallelIterator<Item = Ordinal>) {
        if self.room_for_batch().is_some() {
            ordinals.for_each(|ordinal| will_need(bytemuck::cast_slice(self.residues(ordinal))));
        }
    }

    /// As [`Self::fetch_residues`], for the titles in a `.psdb`.
    pub(crate) fn fetch_titles(&self, ordinals: impl ParallelIterator<Item = Ordinal>) {
        if let (Store::Psdb(psdb), Some(_)) = (&*self.store, self.room_for_batch()) {
            let titles = ordinals.filter_map(|ordinal| psdb.title(self.in_store(ordinal)));
            titles.for_each(will_need);
        }
    }
}

impl Stretch<'_> {
    /// Visits all these stretches, at most so many at once.
    pub(crate) fn side_by_side(all: &[Self], at_once: usize, visit: impl Fn(&Self) + Sync) {
        let Ok(()) = in_lanes(at_once, all.iter(), |stretch| {
            visit(stretch);
            Ok::<_, Infallible>(())
        });
    }

    /// Brings it into memory, with its lists if they can stay there.
    fn read(&self, needs: Needs) {
        let database = self.database;
        let groups = self
            .groups
            .clone()
            .filter(|&group| database.searches(group));
        let with_members = groups.clone().filter(|_| needs.members);
        let members = with_members.flat_map(|group| database.members(group));
        let sequences = (groups.map(|group| database.residues_of_group(group)))
            .chain(members.map(|ordinal| database.residues(ordinal)));
        read_in_order(sequences.map(bytemuck::cast_slice));
        if let (Some(block), Lists::Kept) = (self.stored, self.lists) {
            read_in_order(block.window_partitions());
        }
    }
}
