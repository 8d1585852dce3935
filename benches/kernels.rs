//! Each kernel's speed on one core. Gelem/s is GCUPS: 10^9 matrix cells a second.
//!
//! `cargo bench -- avx2` runs one back end.

use std::path::Path;
use std::time::Duration;

use criterion::{Criterion, Throughput};

fn main() -> psifer::Result<()> {
    // The gapped filter would otherwise spread over every core.
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()
        .expect("no pool yet");
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(600))
        .sample_size(10)
        .nresamples(2000)
        .configure_from_args();
    let mut group = criterion.benchmark_group("kernels");
    for mut job in psifer::bench::jobs(Path::new("fixtures/demo/database.fa"))? {
        group.throughput(Throughput::Elements(job.cells));
        group.bench_function(&job.name, |bencher| bencher.iter(&mut job.run));
    }
    group.finish();
    Ok(())
}
