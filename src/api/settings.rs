//! The choices that shape a search's result.

use std::path::Path;

use crate::settings::{
    Composition, Method, ObservationMethod, Options, Part, PseudocountMethod, Sensitivity,
    WeightMethod,
};
use crate::units::EValue;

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
pub struct Settings(pub(super) Options);

impl Settings {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// How hits are scored, and profiles built from them.
    pub fn method(mut self, method: Method) -> Self {
        self.0.method = Some(method);
        self
    }

    /// Lets only hits below this E-value into a profile.
    pub fn inclusion(mut self, evalue: f64) -> Self {
        self.0.inclusion = Some(EValue(evalue));
        self
    }

    /// The most hits that one profile is built from.
    pub fn max_depth(mut self, hits: usize) -> Self {
        self.0.depth = Some(hits);
        self
    }

    /// How [`Method::Psiblast`] corrects for biased composition.
    pub fn composition(mut self, mode: Composition) -> Self {
        self.0.composition = Some(mode);
        self
    }

    /// Switches off parts of [`Method::Forward`].
    pub fn without(mut self, parts: impl IntoIterator<Item = Part>) -> Self {
        self.0.without = parts.into_iter().collect();
        self
    }

    /// Gives E-values as if the database had this many residues (`--dbsize`).
    pub fn database_size(mut self, residues: u64) -> Self {
        self.0.database_size = Some(residues);
        self
    }

    /// Hides the query's low-complexity regions.
    pub fn seg(mut self, masks: bool) -> Self {
        self.0.mask_query = masks;
        self
    }

    /// How hard to look for weak hits in a large database.
    pub fn sensitivity(mut self, level: Sensitivity) -> Self {
        self.0.sensitivity = Some(level);
        self
    }

    /// Turns every filter off.
    pub fn exhaustive(mut self, is_exhaustive: bool) -> Self {
        self.0.exhaustive = is_exhaustive;
        self
    }

    /// A built-in substitution matrix, such as `BLOSUM45`, or a file in NCBI's format.
    pub fn matrix(mut self, name: impl AsRef<Path>) -> Self {
        self.0.scoring.matrix = Some(name.as_ref().into());
        self
    }

    /// The cost of a gap, besides that of its residues.
    pub fn gap_open(mut self, cost: i32) -> Self {
        self.0.scoring.gap_open = Some(cost);
        self
    }

    /// The cost of each residue in a gap.
    pub fn gap_extend(mut self, cost: i32) -> Self {
        self.0.scoring.gap_extend = Some(cost);
        self
    }

    /// Allows no gaps.
    pub fn ungapped(mut self, is_ungapped: bool) -> Self {
        self.0.scoring.ungapped = is_ungapped;
        self
    }

    /// Drops rows that are this identical to an earlier one, in percent. `None` drops no row.
    pub fn purge(mut self, percent: Option<f64>) -> Self {
        self.0.recipe.counting.purge = Some(percent.map(|percent| percent / 100.0));
        self
    }

    /// How to keep close relatives from outvoting the other rows.
    pub fn weights(mut self, method: WeightMethod) -> Self {
        self.0.recipe.counting.weights = Some(method);
        self
    }

    /// A file with an id and its subfamily on each line, for [`WeightMethod::Psic`].
    pub fn subfamilies(mut self, path: impl AsRef<Path>) -> Self {
        self.0.recipe.counting.subfamilies = Some(path.as_ref().into());
        self
    }

    /// How to count a column's independent observations.
    pub fn observations(mut self, method: ObservationMethod) -> Self {
        self.0.recipe.counting.observations = Some(method);
        self
    }

    /// Widens each column's block to at least this many columns.
    pub fn min_block(mut self, columns: usize) -> Self {
        self.0.recipe.counting.min_block = Some(columns);
        self
    }

    /// How to allow for residues that the rows happen to lack.
    pub fn pseudocounts(mut self, method: PseudocountMethod) -> Self {
        self.0.recipe.pseudocounts = Some(method);
        self
    }

    /// The number M in the description of a [`PseudocountMethod`].
    pub fn prior_count(mut self, count: f64) -> Self {
        self.0.recipe.prior_count = Some(count);
        self
    }

    /// The factor a of [`PseudocountMethod::Entropy`], whose rule is alpha = a D^-b.
    pub fn entropy_scale(mut self, scale: f64) -> Self {
        self.0.recipe.entropy_scale = Some(scale);
        self
    }

    /// The exponent b of that rule.
    pub fn entropy_exponent(mut self, exponent: f64) -> Self {
        self.0.recipe.entropy_exponent = Some(exponent);
        self
    }

    /// A Dirichlet mixture in HMMER's or UCSC's form, in place of the bundled one.
    pub fn mixture(mut self, path: impl AsRef<Path>) -> Self {
        self.0.recipe.mixture = Some(path.as_ref().into());
        self
    }
}
