//! How many threads a search has, and how many queries keep them busy.

use std::num::NonZero;

use super::query::Query;

/// The threads that the command uses unless told otherwise: the CPUs that are allotted to this
/// process by its affinity mask, its cgroup and Slurm.
///
/// The library itself runs on rayon's current thread pool, which may be built with this size.
pub fn default_threads() -> usize {
    // The standard library knows affinity masks and cgroup quotas, but Slurm may enforce neither.
    let available = std::thread::available_parallelism().map_or(1, NonZero::get);
    let slurm = std::env::var("SLURM_CPUS_PER_TASK").unwrap_or_default();
    within_allocation(available, &slurm)
}

fn within_allocation(available: usize, slurm: &str) -> usize {
    (slurm.parse()).map_or(available, |cpus: NonZero<usize>| available.min(cpus.get()))
}

/// The size of a batch that shares a pass well. A larger one would only take more memory.
#[derive(Clone, Copy)]
pub(crate) struct Capacity {
    pub queries: usize,
    /// The summed length of the queries.
    pub columns: usize,
}

impl Capacity {
    /// For rayon's current thread pool.
    pub(crate) fn current() -> Self {
        let shares = rayon::current_num_threads().div_ceil(4);
        Self {
            queries: 64 * shares,
            columns: 12_000 * shares,
        }
    }

    /// The share of a batch that these queries take up. From 1 on, the batch is full.
    pub(crate) fn share<'a>(self, queries: impl Iterator<Item = &'a Query>) -> f64 {
        let lengths = queries.map(|query| query.checkpoint.state.profile.columns.len());
        let (count, columns) =
            lengths.fold((0, 0), |(count, sum), length| (count + 1, sum + length));
        (f64::from(count) / self.queries as f64).max(columns as f64 / self.columns as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_keeps_within_the_allocation() {
        let counts = ["", "4", "99", "0"].map(|slurm| within_allocation(16, slurm));
        assert_eq!(counts, [16, 4, 16, 16]);
    }
}
