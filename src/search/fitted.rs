//! Every number of the Forward method that was fitted to the benchmarks.
//!
//! The values are in `fitted.json`, which `benches/fit.py` rewrites.

use std::sync::LazyLock;

use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fitted {
    /// The weight of opening a gap, as a share of what its cost says.
    pub gap_opening: f64,
    /// The most say that the rows' own gaps have in where gaps open.
    pub gap_trust: f64,
    /// The bare query's share in each position's odds. It keeps the query's close relatives on top,
    /// however large the family grows.
    pub query_share: f64,
    /// The share of a composition's advantage that is taken away. Taking all of it costs true hits,
    /// since relatives do share their composition.
    pub composition: f64,
    /// A profile keeps at most as much of that advantage as one of this many positions does in all.
    pub long_profile: f64,
    /// In nats. A stretch of the profile that is this far from the background loses half of its
    /// advantage. A globular domain is within half of that, and a membrane helix well beyond.
    pub biased_stretch: f64,
    /// The share that is taken away of what a residue's neighbours predict of it.
    pub neighbours: f64,
    /// The extra weight of stopping at the very end of either sequence.
    pub end_bonus: f64,
    /// In nats. Each pair costs this when an alignment's ends are chosen.
    pub length_penalty: f64,
    /// An alignment goes on while its pairs are right with this probability.
    pub pair_probability: f64,
    /// The power to which the share of alignments that get as far is raised, in an end's prior.
    pub crossing: f64,
    /// In nats for each residue: how fast an alignment pays for going on where others have stopped.
    pub crossing_slope: f64,
    /// The share of the alignments in any column of a tentative profile that may be there by chance.
    pub false_discovery_rate: f64,
    /// In nats. Each pair costs this in the filters, much as it does in Forward. Without it, long
    /// and featureless alignments would pass.
    pub filter_penalty: f64,
    /// In nats: how far a sweep's best cell may fall. Beyond that, an alignment would bridge a
    /// domain that the two sequences do not share.
    pub x_drop: f64,
}

pub(super) static FITTED: LazyLock<Fitted> = LazyLock::new(|| {
    // Only a build for fitting takes other values, so that no result depends on the environment.
    let trial = cfg!(feature = "fit").then(|| std::env::var("PSIFER_FITTED").ok());
    let values = trial
        .flatten()
        .unwrap_or(include_str!("fitted.json").into());
    serde_json::from_str(&values).expect("a number for each field")
});
