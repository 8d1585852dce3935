//! What a user asks for, and what that comes to once the defaults are filled in.
//!
//! Each setting is declared once, in an `options!` table in [`search`], [`scoring`] or [`recipe`].
//! That gives it its flag, its method of [`Settings`] and its keyword for Python.

mod argument;
mod carried;
mod choices;
mod plan;
mod recipe;
mod resolver;
mod scoring;
mod search;
mod steering;
mod table;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub use self::argument::Argument;
pub use self::choices::{Composition, Method, Part, PseudocountMethod, Sensitivity, WeightMethod};
pub use self::plan::AlignmentRows;
pub(crate) use self::plan::{Plan, Reporting, RoundLimit};
pub(crate) use self::resolver::Resolver;
pub(crate) use self::search::{
    MethodSettings, NcbiSettings, Options, SearchSettings, positive, refuse_for_library,
};
pub use self::steering::Steering;
pub(crate) use self::steering::{SteeringLists, ordinals_of};
#[cfg(feature = "cli")]
pub(crate) use self::{recipe::CountingOptions, search::ProfileOptions};

/// The settings of `psifer search`, each named like its flag. What is not set has the method's
/// default. They are checked, and the files that they name are read, when they are used.
///
/// ```
/// use psifer::{Method, PseudocountMethod, Settings};
///
/// let settings = Settings::new()
///     .method(Method::Psiblast)
///     .matrix("BLOSUM45")
///     .pseudocounts(PseudocountMethod::Mdl);
/// let database = psifer::Database::from_sequences([("a", "GIVEQCCTSICSLYQLENYCN")])?;
/// let query = psifer::Profile::from_sequence("GIVEQCCASVCSLYQLENYCN")?;
/// let search = psifer::Search::new(&database).settings(&settings);
/// assert_eq!(search.start([&query])?.finish()?[0].hits[0].id, "a");
/// # Ok::<(), psifer::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Settings(pub(crate) Options);

impl Settings {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// For the Python module, and no part of the API. Tells whether a setting has this name.
    #[doc(hidden)]
    pub fn set<A: Argument>(&mut self, name: &str, value: &A) -> Result<bool, A::Error> {
        self.0.set(name, value)
    }

    /// As [`Self::set`], for the settings that the profile of an alignment depends on.
    #[doc(hidden)]
    pub fn set_for_profile<A: Argument>(
        &mut self,
        name: &str,
        value: &A,
    ) -> Result<bool, A::Error> {
        self.0.profile.set(name, value)
    }
}
