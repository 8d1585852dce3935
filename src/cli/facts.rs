//! Settings and rounds in words.

use clap::ValueEnum;

use crate::search::{Method, RoundSummary, Settings};

/// Labelled values.
pub(super) type Facts = Vec<(&'static str, String)>;

pub(super) fn round(round: &RoundSummary) -> String {
    let RoundSummary {
        number,
        hits,
        new,
        included,
        ..
    } = round;
    let converged = if round.converged { ", converged" } else { "" };
    let drifted = if round.drifted { ", drifted" } else { "" };
    format!("round {number}: {hits} hits, {new} new, {included} included{converged}{drifted}")
}

/// Labelled like the flags that set them.
pub(super) fn settings(settings: &Settings) -> Facts {
    let yes_or_no = |yes| if yes { "yes" } else { "no" }.to_owned();
    let (method, composition) = match settings.method {
        Method::Forward => ("forward", "built in".into()),
        Method::Psiblast(mode) => ("psiblast", format!("{mode:?}").to_lowercase()),
    };
    let gaps = (settings.scoring.gaps).map_or("none".into(), |gaps| {
        format!("open {}, extend {}", gaps.open, gaps.extend)
    });
    let (size, recipe) = (settings.database_size, &settings.recipe);
    let percent = |identity: f64| ((identity * 100.0) as f32).to_string();
    let purge = recipe.purge.map_or("off".into(), percent);
    let parts = settings
        .without
        .iter()
        .filter_map(ValueEnum::to_possible_value);
    let parts: Vec<_> = parts.map(|part| part.get_name().to_owned()).collect();
    vec![
        ("method", method.into()),
        ("composition", composition),
        (
            "without",
            if parts.is_empty() {
                "nothing".into()
            } else {
                parts.join(",")
            },
        ),
        ("matrix", settings.scoring.matrix.name.clone()),
        ("gaps", gaps),
        ("inclusion", format!("{:?}", settings.inclusion.0)),
        ("max-depth", settings.depth.to_string()),
        ("purge", purge),
        ("min-block", recipe.min_block.to_string()),
        ("weights", recipe.weights.to_string()),
        ("observations", recipe.observations.to_string()),
        ("pseudocounts", recipe.pseudocounts.to_string()),
        ("dbsize", size.map_or("actual".into(), |n| n.to_string())),
        ("seg", yes_or_no(settings.mask_query)),
        ("exhaustive", yes_or_no(settings.exhaustive)),
    ]
}
