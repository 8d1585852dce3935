//! Numbers that a script in `benches/` has fitted.

use serde::de::DeserializeOwned;

/// Parses fitted numbers. Only a build for fitting takes a trial's from the environment's
/// `variable`, so that no other result depends on the environment.
pub(crate) fn fitted<T: DeserializeOwned>(json: &str, variable: &str) -> T {
    let trial = cfg!(feature = "fit").then(|| std::env::var(variable).ok());
    serde_json::from_str(trial.flatten().as_deref().unwrap_or(json))
        .expect("a number for each field")
}
