//! Each method on columns small enough to work out by hand.

use super::*;
use crate::alphabet::{AMINO_ACIDS, BACKGROUND, Residue, encode};
use crate::profile::mixture::Component;

const A: usize = 0;
const S: usize = 15;
const W: usize = 17;

/// A column of independent, equally weighted rows.
fn column(letters: &str) -> Sample {
    let mut sample = Sample {
        observations: letters.len() as f64,
        ..Sample::default()
    };
    for residue in encode(letters) {
        sample.weights[residue.index()] += 1.0 / sample.observations;
    }
    sample
}

fn estimate(method: Pseudocounts, letters: &str) -> Estimate {
    method.estimator(&Matrix::blosum62())(&column(letters))
}

fn odds(a: usize, b: usize) -> f64 {
    Matrix::blosum62().odds(Residue::from_amino(a), Residue::from_amino(b))
}

/// g(a) for the column AAS.
fn substituted(amino: usize) -> f64 {
    BACKGROUND[amino] * (2.0 * odds(A, amino) + odds(S, amino)) / 3.0
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!(
        (found / expected - 1.0).abs() < 1e-4,
        "{found} is not {expected}"
    );
}

#[test]
fn one_observation_scores_as_in_the_matrix() {
    for method in [
        Pseudocounts::Psiblast,
        Pseudocounts::Constant { count: 28.0 },
        Pseudocounts::Entropy(EntropyRule::PAPER),
        Pseudocounts::Mdl { initial: 5.5 },
        Pseudocounts::AverageOdds,
    ] {
        let target = estimate(method, "W").target;
        assert_close(target[W] / BACKGROUND[W], 38.107_783_3);
        assert_close(target[A] / BACKGROUND[A], odds(W, A));
    }
}

#[test]
fn a_constant_has_the_share_of_equation_2() {
    let target = estimate(Pseudocounts::Constant { count: 6.0 }, "AAS").target;
    assert_close(target[A], 0.25 * 2.0 / 3.0 + 0.75 * substituted(A));
}

#[test]
fn the_entropy_rule_follows_equations_10_12_and_8() {
    let background = Matrix::blosum62().background;
    let initial = 5.5 / (5.5 + 9.0);
    let entropy = (0..AMINO_ACIDS).map(|amino| {
        let own = if amino == W { 1.0 - initial } else { 0.0 };
        let smoothed = own + initial * background[amino] * odds(W, amino);
        smoothed * (smoothed / background[amino]).log2()
    });
    let share = 0.061 * entropy.sum::<f64>().powf(-0.8);
    let found = estimate(Pseudocounts::Entropy(EntropyRule::PAPER), "WWWWWWWWWW");
    assert_close(found.pseudocounts, 499.0 * share / (1.0 - share));
}

#[test]
fn conserved_columns_get_fewer_pseudocounts() {
    for method in [
        Pseudocounts::Psiblast,
        Pseudocounts::Entropy(EntropyRule::PAPER),
        Pseudocounts::Mdl { initial: 5.5 },
        Pseudocounts::PositionBased { per_residue: 5.0 },
    ] {
        let counts = ["WWWWWWWW", "ILVMILVF", "AKDLSGER"]
            .map(|it| estimate(method.clone(), it).pseudocounts);
        assert!(
            counts[0] < counts[1] && counts[1] < counts[2],
            "{method:?}: {counts:?}"
        );
    }
}

#[test]
fn the_odds_ratio_is_finite_for_unseen_residues() {
    let target = estimate(Pseudocounts::OddsRatio, "AAS").target;
    assert_close(target[A] / target[S], 2.0);
    assert_close(target[W] / target[S], 3.0 * 0.01 * BACKGROUND[W]);
}

#[test]
fn average_scores_differ_as_in_equation_2() {
    let target = estimate(Pseudocounts::AverageScore, "AAS").target;
    let score = |amino: usize| (target[amino] / BACKGROUND[amino]).ln();
    let mean = |amino| (2.0 * odds(A, amino).ln() + odds(S, amino).ln()) / 3.0;
    assert_close(score(A) - score(W), mean(A) - mean(W));
}

#[test]
fn average_odds_give_the_papers_example() {
    let mut matrix = Matrix::blosum62();
    let [a, s] = [A, S].map(|amino| Residue::from_amino(amino).index());
    (matrix.odds[a][s], matrix.odds[s][a], matrix.odds[s][s]) = (1.0, 1.0, 4.0);
    let target = Pseudocounts::AverageOdds.estimator(&matrix)(&column("AAS")).target;
    assert_close(target[S] / BACKGROUND[S], 2.0);
}

#[test]
fn counts_and_pseudocounts_add_up_as_in_equation_5() {
    let root = 3.0_f64.sqrt();
    for (method, count, prior) in [
        (
            Pseudocounts::Background { count: None },
            root,
            BACKGROUND[A],
        ),
        (
            Pseudocounts::Background { count: Some(7.0) },
            7.0,
            BACKGROUND[A],
        ),
        (
            Pseudocounts::Substitution { count: None },
            root,
            substituted(A),
        ),
        (
            Pseudocounts::Substitution { count: Some(50.0) },
            50.0,
            substituted(A),
        ),
        (
            Pseudocounts::PositionBased { per_residue: 5.0 },
            10.0,
            substituted(A),
        ),
    ] {
        assert_close(
            estimate(method, "AAS").target[A],
            (2.0 + count * prior) / (3.0 + count),
        );
    }
}

#[test]
fn psic_gives_its_pseudocounts_to_unseen_residues_alone() {
    let target = estimate(Pseudocounts::Psic { count: 0.3 }, "AAS").target;
    assert_close(target[A], 2.0 / 3.3);
    let unseen = 1.0 - BACKGROUND[A] - BACKGROUND[S];
    assert_close(target[W], 0.3 / 3.3 * BACKGROUND[W] / unseen);
}

#[test]
fn a_mixture_weighs_its_components_by_their_posteriors() {
    let flat = Component {
        weight: 0.75,
        alphas: [1.0; AMINO_ACIDS],
    };
    let mut biased = Component {
        weight: 0.25,
        ..flat
    };
    biased.alphas[A] = 11.0;
    let mixture = Mixture {
        components: vec![flat, biased],
    };
    // Each component's chance of drawing A twice from its urn.
    let joint = [
        0.75 * (1.0 * 2.0) / (20.0 * 21.0),
        0.25 * (11.0 * 12.0) / (30.0 * 31.0),
    ];
    let mean = |of: [f64; 2]| (joint[0] * of[0] + joint[1] * of[1]) / (joint[0] + joint[1]);
    let found = estimate(Pseudocounts::Dirichlet(mixture), "AA");
    assert_close(found.target[A], mean([3.0 / 22.0, 13.0 / 32.0]));
    assert_close(found.pseudocounts, mean([20.0, 30.0]));
}

#[test]
fn every_method_gives_positive_frequencies_for_odd_columns() {
    for method in [
        Pseudocounts::Psiblast,
        Pseudocounts::Constant { count: 28.0 },
        Pseudocounts::Entropy(EntropyRule::PAPER),
        Pseudocounts::Mdl { initial: 5.5 },
        Pseudocounts::OddsRatio,
        Pseudocounts::AverageScore,
        Pseudocounts::AverageOdds,
        Pseudocounts::Background { count: None },
        Pseudocounts::Substitution { count: None },
        Pseudocounts::PositionBased { per_residue: 5.0 },
        Pseudocounts::Psic { count: 0.3 },
        Pseudocounts::Dirichlet(Mixture::bundled()),
    ] {
        for letters in ["--", "XX", "BZJUO*", "A-X", "ARNDCQEGHILKMFPSTWYV"] {
            let target = estimate(method.clone(), letters).target;
            assert!(
                target.iter().all(|&q| 0.0 < q && q < 1.0),
                "{method:?} on {letters}"
            );
        }
    }
}
