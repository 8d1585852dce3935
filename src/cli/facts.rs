//! Settings and rounds in words.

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
    let size = settings.database_size;
    vec![
        ("method", method.into()),
        ("composition", composition),
        ("matrix", settings.scoring.matrix.name.clone()),
        ("gaps", gaps),
        ("inclusion", format!("{:?}", settings.inclusion.0)),
        ("max-depth", settings.depth.to_string()),
        ("recipe", format!("{:?}", settings.recipe)),
        ("dbsize", size.map_or("actual".into(), |n| n.to_string())),
        ("seg", yes_or_no(settings.mask_query)),
        ("exhaustive", yes_or_no(settings.exhaustive)),
    ]
}
