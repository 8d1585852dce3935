//! `--threads`.

use std::num::NonZero;

use crate::{Error, Result};

/// The size of the thread pool.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub(super) struct Threads {
    /// Worker threads [default: the CPUs allotted to this job]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
}

impl Threads {
    /// Sizes rayon's global pool. Call it once, before any parallel work.
    pub(super) fn start(self) -> Result<()> {
        // The standard library knows affinity masks and cgroup quotas, but Slurm may enforce neither.
        let available = std::thread::available_parallelism().map_or(1, NonZero::get);
        let slurm = std::env::var("SLURM_CPUS_PER_TASK").unwrap_or_default();
        let threads = self.count(available, &slurm);
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global()
            .map_err(|cause| Error::usage(format!("cannot start {threads} threads: {cause}")))
    }

    fn count(self, available: usize, slurm: &str) -> usize {
        match (self.threads, slurm.parse::<NonZero<usize>>()) {
            (Some(threads), _) => threads.into(),
            (None, Ok(allotted)) => available.min(allotted.get()),
            (None, Err(_)) => available,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_keeps_within_the_allocation() {
        let counts = ["", "4", "99", "0"].map(|slurm| Threads::default().count(16, slurm));
        assert_eq!(counts, [16, 4, 16, 16]);
        assert_eq!(Threads { threads: Some(7) }.count(2, "1"), 7);
    }
}
