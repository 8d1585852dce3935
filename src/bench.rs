//! The kernels as jobs for `benches/kernels.rs`. No part of the public API.

use std::hint::black_box;

use crate::align::{
    Band, Course, Direction, Extender, ExtensionMatrix, ForwardModel, GappedScanner, LocalAligner,
    Point, Position, ScanTargets, Scanner, WeightedTarget,
};
use crate::alphabet::Residue;
use crate::db::Database;
use crate::matrix::{GapCosts, Matrix, ScoreRow};
use crate::simd::Backend;
use crate::units::{Nats, Ordinal};

const GAPS: GapCosts = GapCosts {
    open: 11,
    extend: 1,
};

/// One kernel on one back end with one query, ready to be timed.
pub struct Job {
    /// `kernel/back end/query length`.
    pub name: String,
    /// The area of the matrices of one run.
    pub cells: u64,
    /// One run.
    pub run: Box<dyn FnMut()>,
}

/// Jobs whose targets are the sequences of a database, and whose queries are cut from them.
pub fn jobs(database: &std::path::Path) -> crate::Result<Vec<Job>> {
    let database: &Database = Box::leak(Box::new(Database::open(database)?));
    let targets: &[&[Residue]] =
        Vec::from_iter((0..database.len()).map(|index| database.residues(Ordinal(index)))).leak();
    let mut jobs = Vec::new();
    for backend in Backend::available() {
        for length in [60, 125, 250, 320, 700, 2000] {
            let query = &targets.concat()[..length];
            let scores = Matrix::blosum62().rows_of(query);
            let mut add = |kernel: &str, targets: &[&[Residue]], run: Box<dyn FnMut()>| {
                let cells =
                    (length * targets.iter().map(|target| target.len()).sum::<usize>()) as u64;
                jobs.push(Job {
                    name: format!("{kernel}/{}/{length}", backend.name()),
                    cells,
                    run,
                });
            };
            let scanner = Scanner::alone(backend, &scores);
            add(
                "scan",
                targets,
                Box::new(move || drop(black_box(scanner.scan(&ScanTargets::new(targets).each())))),
            );
            if length == 320 {
                let (few, scanner) = (&targets[..512], GappedScanner::new(backend, &scores, GAPS));
                add(
                    "gapped",
                    few,
                    Box::new(move || drop(black_box(scanner.scan(few)))),
                );
                let aligner = LocalAligner::new(backend, &scores, GAPS);
                add(
                    "local",
                    few,
                    Box::new(move || {
                        few.iter()
                            .for_each(|target| _ = black_box(aligner.best_cell(target)))
                    }),
                );
                add(
                    "forward",
                    &[query],
                    forward(backend, &scores, query.to_vec()),
                );
                add("extend", &[query], extend(backend, &scores, query.to_vec()));
            }
        }
    }
    Ok(jobs)
}

/// One sweep along the query against itself.
fn forward(backend: Backend, scores: &[ScoreRow], query: Vec<Residue>) -> Box<dyn FnMut()> {
    let position = |row: &ScoreRow| Position {
        odds: row.map(|score| (score as f32 / 2.0).exp2()),
        open: 0.01,
    };
    let positions: Vec<_> = scores.iter().map(position).collect();
    let model = ForwardModel::new(backend, &positions, 0.7, &[]);
    let (weights, mut band) = (vec![0.9; query.len()], Band::default());
    let course = Course {
        anchor: Point {
            query: 0,
            target: 0,
        },
        direction: Direction::Right,
        rows: query.len(),
    };
    Box::new(move || {
        let target = WeightedTarget {
            residues: &query,
            weights: &weights,
            end_bonus: &[],
        };
        black_box(model.sweep::<false>(target, course, Nats(9.0), &mut band));
    })
}

/// The query against itself, with traceback.
fn extend(backend: Backend, scores: &[ScoreRow], query: Vec<Residue>) -> Box<dyn FnMut()> {
    let peak = LocalAligner::new(backend, scores, GAPS)
        .best_cell(&query)
        .expect("a query resembles itself");
    let (extender, mut band) = (
        Extender::new(backend, scores, GAPS, 64),
        ExtensionMatrix::default(),
    );
    Box::new(move || drop(black_box(extender.extend(&query, peak.end, &mut band))))
}
