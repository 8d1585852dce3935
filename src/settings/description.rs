//! Settings in words.

use super::{MethodSettings, SearchSettings};

impl SearchSettings {
    /// Each setting but the steering, labelled like the flag that sets it.
    pub(crate) fn describe(&self) -> Vec<(&'static str, String)> {
        let yes_or_no = |yes| if yes { "yes" } else { "no" }.to_owned();
        let (method, composition) = match self.method {
            MethodSettings::Forward => ("forward", "built in".into()),
            MethodSettings::Psiblast(mode) => ("psiblast", format!("{mode:?}").to_lowercase()),
        };
        let gaps = (self.scoring.gaps).map_or("none".into(), |gaps| {
            format!("open {}, extend {}", gaps.open, gaps.extend)
        });
        let (size, recipe) = (self.database_size, &self.recipe);
        let percent = |identity: f64| ((identity * 100.0) as f32).to_string();
        let purge = recipe.purge.map_or("off".into(), percent);
        let parts: Vec<_> = self.without.iter().map(|part| part.name()).collect();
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
            ("matrix", self.scoring.matrix.name.clone()),
            ("gaps", gaps),
            ("inclusion", format!("{:?}", self.inclusion.0)),
            ("max-depth", self.depth.to_string()),
            ("purge", purge),
            ("min-block", recipe.min_block.to_string()),
            ("weights", recipe.weights.to_string()),
            ("observations", recipe.observations.to_string()),
            ("pseudocounts", recipe.pseudocounts.to_string()),
            ("dbsize", size.map_or("actual".into(), |n| n.to_string())),
            ("seg", yes_or_no(self.mask_query)),
            ("exhaustive", yes_or_no(self.exhaustive)),
            ("sensitivity", self.sensitivity.name().into()),
        ]
    }

    /// Those of them that the search of a library uses.
    pub(crate) fn describe_for_library(&self) -> Vec<(&'static str, String)> {
        let used = ["matrix", "dbsize", "seg", "exhaustive", "sensitivity"];
        Vec::from_iter(
            self.describe()
                .into_iter()
                .filter(|(label, _)| used.contains(label)),
        )
    }

    /// How these settings differ from the `earlier` ones in anything that shapes a search
    /// but steering, if they do.
    pub(crate) fn difference_from(&self, earlier: &Self) -> Option<String> {
        let mut earlier = Self {
            steering: self.steering.clone(),
            ..earlier.clone()
        };
        earlier.recipe.exports_blend = self.recipe.exports_blend;
        if earlier == *self {
            return None;
        }
        let pairs = earlier.describe().into_iter().zip(self.describe());
        let changes: Vec<String> = pairs
            .filter(|(then, now)| then != now)
            .map(|((label, then), (_, now))| format!("{label}: then {then}, now {now}"))
            .collect();
        Some(match changes.len() {
            0 => "in a detail, such as the matrix's values".into(),
            _ => changes.join("; "),
        })
    }
}
