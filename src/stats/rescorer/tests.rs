use super::*;
use crate::align::LocalAligner;
use crate::alphabet::encode;
use crate::matrix::{FORBIDDEN, GapCosts, Matrix};
use crate::msa::Msa;
use crate::profile::Recipe;
use crate::simd::Backend;
use crate::stats::seg::{Seg, low_complexity};

const MODES: [CompositionMode; 4] = [
    CompositionMode::Off,
    CompositionMode::Scale,
    CompositionMode::Conditional,
    CompositionMode::Universal,
];

const SIZE: SearchSize = SearchSize {
    residues: 1_000_000,
    sequences: 6,
    fixed: None,
};

/// The names and letters of a FASTA file with one line to a sequence.
fn records(fasta: &str) -> impl Iterator<Item = (&str, &str)> {
    fasta
        .split('>')
        .filter_map(|record| record.trim().split_once('\n'))
}

/// As psiblast reads it: gaps at the ends, and those of ten or more columns, cover nothing.
fn family() -> Msa {
    let row = |(_, letters): (&str, &str)| {
        let mut row = letters.as_bytes().to_vec();
        let mut runs: Vec<&mut [u8]> = row.chunk_by_mut(|a, b| a == b).collect();
        let last = runs.len() - 1;
        for (at, run) in runs.iter_mut().enumerate() {
            if run[0] == b'-' && (at == 0 || at == last || run.len() >= 10) {
                run.fill(b' ');
            }
        }
        String::from_utf8(row).unwrap()
    };
    let rows = records(include_str!("../../../fixtures/statistics/family.afa"));
    Msa::of_rows(&rows.map(row).collect::<Vec<_>>())
}

fn profile(msa: &Msa, start: &str, matrix: &Matrix) -> FrequencyProfile {
    match start {
        "query" => FrequencyProfile::of_query(msa.query.clone()),
        _ => FrequencyProfile::build(msa, matrix, &Recipe::psiblast()),
    }
}

#[test]
fn scores_and_evalues_are_psiblasts() {
    let targets: Vec<_> =
        records(include_str!("../../../fixtures/statistics/targets.fa")).collect();
    let mut corrections = Vec::new();
    for line in include_str!("../../../fixtures/statistics/psiblast.tsv")
        .lines()
        .skip(1)
    {
        let fields: Vec<&str> = line.split('\t').collect();
        let number = |at: usize| fields[at].parse::<f64>().unwrap();
        let matrix = Matrix::builtin(fields[1]).unwrap();
        let costs = Scoring::default_gaps(&matrix);
        let scoring = Scoring::new(matrix, Some(costs)).unwrap();
        let mode = MODES[number(2) as usize];
        let profile = profile(&family(), fields[0], &scoring.matrix);
        let rescorer = Rescorer::new(&profile, &scoring, mode, SIZE);

        let mut target = encode(targets.iter().find(|it| it.0 == fields[3]).unwrap().1);
        if mode != CompositionMode::Off {
            for region in low_complexity(&target, Seg::TARGET) {
                target[region].fill(Residue::X);
            }
        }
        let adjusted = rescorer.adjust(&target);
        let gaps = GapCosts {
            open: costs.open * rescorer.scale(),
            extend: costs.extend * rescorer.scale(),
        };
        let found = rescorer.significance(
            LocalAligner::new(Backend::widest(), &adjusted.scores, gaps)
                .best_cell(&target)
                .map_or(0, |peak| peak.score),
            target.len(),
        );
        assert_eq!(f64::from(found.score), number(4), "{line}");
        assert!(
            (found.bits.0 / number(5) - 1.0).abs() < 1e-4,
            "{line}: {found:?}"
        );
        assert!(
            (found.evalue.0 / number(6) - 1.0).abs() < 1e-3,
            "{line}: {found:?}"
        );
        corrections.push((mode, adjusted.correction));
    }
    for either in [Correction::Adjusted, Correction::Scaled] {
        assert!(corrections.contains(&(CompositionMode::Conditional, either)));
    }
}

#[test]
fn reports_get_psiblasts_figures() {
    let scoring = Scoring::default();
    let figures = |start| {
        let profile = profile(&family(), start, &scoring.matrix);
        let rescorer = Rescorer::new(&profile, &scoring, CompositionMode::Conditional, SIZE);
        let (Karlin { lambda, k, h }, gapped) = (rescorer.ungapped(), rescorer.gapped());
        format!(
            "{lambda:.3} {k:.3} {h:.3} {:.3} {:.4}",
            gapped.lambda, gapped.k
        )
    };
    assert_eq!(figures("query"), "0.319 0.139 0.401 0.267 0.0410");
    assert_eq!(figures("family"), "0.318 0.133 0.345 0.267 0.0406");
}

#[test]
fn degenerate_sequences_get_finite_statistics() {
    let scoring = Scoring::default();
    let sequences = ["X", "W", "*", "BZJUO", "XXXXXXXX", &"W".repeat(300)];
    for (query, start) in sequences
        .iter()
        .flat_map(|&q| [(q, "query"), (q, "family")])
    {
        let profile = profile(
            &Msa::of_rows(&[query, &"W".repeat(query.len())]),
            start,
            &scoring.matrix,
        );
        for mode in MODES {
            let rescorer = Rescorer::new(&profile, &scoring, mode, SIZE);
            for target in sequences.map(encode) {
                let adjusted = rescorer.adjust(&target);
                let mut scores = adjusted.scores.iter().flatten();
                assert!(
                    scores.all(|score| (FORBIDDEN..2000).contains(score)),
                    "{query}"
                );
                let evalue = |score| {
                    rescorer
                        .significance(score * rescorer.scale(), target.len())
                        .evalue
                        .0
                };
                assert!(evalue(1).is_finite() && evalue(1) > evalue(50) && evalue(50) >= 0.0);
            }
        }
    }
}
