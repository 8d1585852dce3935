//! From scores to E-values and to the filters' thresholds, and the corrections for composition.

mod adjustment;
mod calibration;
mod composition;
mod edge;
mod evalue;
mod islands;
mod neighbours;
mod published;
mod rescaling;
mod rescorer;
mod scoring;
pub(crate) mod seg;

pub(crate) use calibration::{Gumbel, Threshold, decoys, mean_and_variance};
pub(crate) use edge::EdgeEffect;
pub(crate) use evalue::{SearchSize, SearchSpace, search_space};
pub(crate) use neighbours::Neighbours;
pub(crate) use rescorer::Rescorer;
pub(crate) use scoring::Scoring;

/// How scores are corrected for a pair's amino-acid composition: psiblast's modes 0 to 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CompositionMode {
    Off,
    /// Rescale the scores (Schäffer et al. 2001).
    Scale,
    /// Adjust the matrix where the pair suits it, else rescale (Yu and Altschul 2005).
    Conditional,
    /// Always adjust the matrix.
    Universal,
}

/// The correction that one pair received.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Correction {
    None,
    Scaled,
    Adjusted,
    /// The Forward method's own, residue by residue.
    Forward,
}
