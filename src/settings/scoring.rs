//! The options that choose a matrix and gap costs.

use std::path::{Path, PathBuf};

use super::table::options;
use crate::error::{Error, Result};
use crate::files::Text;
use crate::matrix::{BUILTIN_NAMES, GapCosts, Matrix};
use crate::stats::Scoring;

options! {
    /// The options that choose a matrix and gap costs.
    struct ScoringOptions at [profile.scoring] under "Scoring" {
        /// The substitution matrix: BLOSUM45, 50, 62, 80 or 90, PAM30, 70 or 250, or a file in NCBI's format [default: BLOSUM62]
        #[arg(value_name = "NAME|FILE")]
        matrix: Option<PathBuf>,
        pub fn matrix(name: impl AsRef<Path>) => Some(name.as_ref().into());

        /// The cost of opening a gap [default: the matrix's; 11 for BLOSUM62]
        #[arg(value_name = "COST", allow_negative_numbers = true)]
        gap_open: Option<i32>,
        pub fn gap_open(cost: i32) => Some(cost);

        /// The cost of each residue in a gap [default: the matrix's; 1 for BLOSUM62]
        #[arg(value_name = "COST", allow_negative_numbers = true)]
        gap_extend: Option<i32>,
        pub fn gap_extend(cost: i32) => Some(cost);

        /// Allow no gaps in alignments
        #[arg(conflicts_with_all = ["gap_open", "gap_extend"])]
        ungapped: bool,
        pub fn ungapped(is_ungapped: bool) => is_ungapped;
    }
}

impl ScoringOptions {
    /// Lays the options over the scoring that a checkpoint records, or over the default. Another
    /// matrix brings its own gap costs.
    pub(super) fn resolve(&self, recorded: Option<&Scoring>) -> Result<Scoring> {
        if self.ungapped && self.gap_open.or(self.gap_extend).is_some() {
            return Err(Error::usage("an ungapped search has no gap costs"));
        }
        let matrix = match (&self.matrix, recorded) {
            (Some(name), _) => load(name)?,
            (None, Some(recorded)) => recorded.matrix.clone(),
            (None, None) => Matrix::blosum62(),
        };
        let recorded = recorded.filter(|recorded| recorded.matrix == matrix);
        let base =
            recorded.map_or_else(|| Some(Scoring::default_gaps(&matrix)), |known| known.gaps);
        let gaps = match (self.gap_open, self.gap_extend) {
            (None, None) => base.filter(|_| !self.ungapped),
            (open, extend) => {
                let base = base.unwrap_or_else(|| Scoring::default_gaps(&matrix));
                Some(GapCosts {
                    open: open.unwrap_or(base.open),
                    extend: extend.unwrap_or(base.extend),
                })
            }
        };
        match recorded.filter(|recorded| recorded.gaps == gaps) {
            Some(unchanged) => Ok(unchanged.clone()),
            None => Scoring::new(matrix, gaps),
        }
    }

    /// The matrix's file, unless it is built in.
    #[cfg(feature = "cli")]
    pub(super) fn matrix_file(&self) -> Option<&Path> {
        self.matrix
            .as_deref()
            .filter(|name| builtin(name).is_none())
    }
}

/// As [`super::SearchSettings::describe`].
pub(super) fn describe(scoring: &Scoring) -> [(&'static str, String); 2] {
    let costs = |gaps: GapCosts| format!("open {}, extend {}", gaps.open, gaps.extend);
    let gaps = scoring.gaps.map_or("none".into(), costs);
    [("matrix", scoring.matrix.name.clone()), ("gaps", gaps)]
}

fn builtin(name: &Path) -> Option<Matrix> {
    Matrix::builtin(name.to_str()?)
}

fn load(name: &Path) -> Result<Matrix> {
    match builtin(name) {
        Some(matrix) => Ok(matrix),
        None if name.exists() || name == Path::new("-") => Matrix::read(Text::open(name)?),
        None => {
            let known = BUILTIN_NAMES.join(", ");
            Err(
                Error::input(format!("neither a file nor a built-in matrix ({known})"))
                    .in_file(name),
            )
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn options(matrix: Option<&str>, open: Option<i32>, extend: Option<i32>) -> ScoringOptions {
        ScoringOptions {
            matrix: matrix.map(PathBuf::from),
            gap_open: open,
            gap_extend: extend,
            ungapped: false,
        }
    }

    #[test]
    fn options_lie_over_what_is_recorded() {
        let recorded = options(Some("pam30"), Some(7), Some(2))
            .resolve(None)
            .unwrap();
        let summary = |options: ScoringOptions| {
            let scoring = options.resolve(Some(&recorded)).unwrap();
            (
                scoring.matrix.name,
                scoring.gaps.map(|gaps| (gaps.open, gaps.extend)),
            )
        };
        let ungapped = ScoringOptions {
            ungapped: true,
            ..ScoringOptions::default()
        };
        assert_eq!(
            summary(options(None, None, None)),
            ("PAM30".into(), Some((7, 2)))
        );
        assert_eq!(
            summary(options(None, Some(6), None)),
            ("PAM30".into(), Some((6, 2)))
        );
        assert_eq!(summary(ungapped), ("PAM30".into(), None));
        assert_eq!(
            summary(options(Some("BLOSUM45"), None, None)),
            ("BLOSUM45".into(), Some((14, 2)))
        );
    }

    #[test]
    fn senseless_choices_are_refused() {
        for (options, cause) in [
            (
                options(Some("BLOSUM63"), None, None),
                "nor a built-in matrix",
            ),
            (options(None, Some(-11), None), "costs are positive"),
            (options(None, None, Some(0)), "costs are positive"),
            (options(None, Some(i32::MAX), None), "costs are positive"),
            (options(None, Some(2), None), "too cheap"),
        ] {
            let message = options.resolve(None).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
