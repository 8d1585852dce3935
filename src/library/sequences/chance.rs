//! How often a profile scores well in a random sequence.
//!
//! The weight of a path is its probability among relatives over its probability by chance. So chance
//! gives each place exp(-s) alignments that score above s, divided by the score that a column
//! gains. Such an alignment has about s / gain columns, which leaves it fewer places in a short
//! profile or a short sequence (Park et al. 2012).

use std::f64::consts::{SQRT_2, TAU};
use std::sync::LazyLock;

use crate::library::model::ENDS;
use crate::units::Nats;

/// The count of places is taken as constant outside these scores. No lower one is significant, and
/// any higher one is.
const SCORES: [f64; 2] = [6.0, 30.0];

/// The summed extra weight of stopping near one end.
static END_WEIGHT: LazyLock<f64> = LazyLock::new(|| ENDS.bonus.iter().sum::<f32>().into());

#[derive(Clone, Copy)]
pub(super) struct Chance {
    pub columns: usize,
    /// In nats: the mean score of a column in a relative.
    pub gain: f64,
    /// The variance of that score.
    pub variance: f64,
}

impl Chance {
    /// Minus the log of the chance alignments that reach `sum` in a sequence of this length.
    pub(super) fn surprisal(self, sum: Nats, length: usize) -> Nats {
        let span = sum.0.clamp(SCORES[0], SCORES[1]) / self.gain;
        let deviation = (self.variance * span).sqrt() / self.gain;
        let [in_profile, in_sequence] =
            [self.columns, length].map(|length| places(length as f64 - span, deviation));
        let factor = in_profile * in_sequence / self.gain;
        Nats(sum.0 - libm::log(factor))
    }
}

/// The summed weight of the places for an alignment, if the positions that it leaves to spare are
/// normally distributed. It may touch neither end, one or both. One that does not fit has one place.
fn places(spare: f64, deviation: f64) -> f64 {
    let z = spare / deviation;
    let (fits, density) = (
        libm::erfc(-z / SQRT_2) / 2.0,
        libm::exp(-z * z / 2.0) / TAU.sqrt(),
    );
    let within = spare * fits + deviation * density;
    1.0 + within + *END_WEIGHT * (2.0 * fits + *END_WEIGHT * density / deviation)
}
