//! Carrying settings over from one search to another.

use super::search::{MethodSettings, SearchSettings};
use crate::profile::Weights;
use crate::units::EValue;

impl SearchSettings {
    /// The settings with which the profile that these have built goes on to search a library.
    #[cfg(feature = "cli")]
    pub(crate) fn for_library(&self) -> Self {
        Self {
            recipe: self.recipe.clone(),
            mask_query: self.mask_query,
            exhaustive: self.exhaustive,
            sensitivity: self.sensitivity,
            ..Self::new(self.scoring.clone(), MethodSettings::Forward)
        }
    }

    /// Replaces the defaults of version 0.2.0 by today's, where `wanted` has today's. Tells whether
    /// any setting has changed.
    pub(crate) fn renew_defaults(&mut self, wanted: &Self) -> bool {
        if self.method != MethodSettings::Forward {
            return false;
        }
        let (before, weights) = (self.clone(), self.method.default_recipe().weights);
        if self.inclusion == EValue(1.0) && wanted.inclusion == Self::INCLUSION {
            self.inclusion = Self::INCLUSION;
        }
        if self.recipe.weights == Weights::Global && wanted.recipe.weights == weights {
            self.recipe.weights = weights;
        }
        *self != before
    }

    /// The flags that an `earlier` search was given, where these settings have the default.
    #[cfg(feature = "cli")]
    pub(crate) fn flags_left_of(&self, earlier: &Self) -> Vec<String> {
        let defaults = Self::new(self.scoring.clone(), MethodSettings::Forward);
        let values = (self.describe().into_iter())
            .zip(defaults.describe())
            .zip(earlier.describe());
        let left = values.filter(|((now, usual), then)| now == usual && then != usual);
        let (now, then) = (&self.steering, &earlier.steering);
        let lists = [
            ("include-ids", &now.include, &then.include),
            ("exclude-ids", &now.exclude, &then.exclude),
        ];
        let lists = lists
            .into_iter()
            .filter(|(_, now, then)| now.is_empty() && !then.is_empty());
        let labels = (left.map(|(_, (label, _))| label)).chain(lists.map(|(label, ..)| label));
        labels.map(|label| format!("--{label}")).collect()
    }

    /// How these settings differ from the `earlier` ones, if they do in more than the steering.
    #[cfg(feature = "cli")]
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
