//! `--threads`.

use crate::{Error, Result, default_threads};

/// The size of the thread pool.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub(super) struct Threads {
    /// Worker threads [default: the CPUs allotted to this job]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl Threads {
    pub(super) fn of(threads: Option<u16>) -> Self {
        Self { threads }
    }

    /// Sizes rayon's global pool. Call it once, before any parallel work.
    pub(super) fn start(self) -> Result<()> {
        let threads = self.threads.map_or_else(default_threads, usize::from);
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global()
            .map_err(|cause| Error::usage(format!("cannot start {threads} threads: {cause}")))
    }
}
