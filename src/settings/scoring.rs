//! The options that choose a matrix and gap costs.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::files::Text;
use crate::matrix::{BUILTIN_NAMES, GapCosts, Matrix};
use crate::stats::Scoring;

#[derive(Clone, Debug, Default)]
pub(crate) struct ScoringOptions {
    /// The name of a built-in matrix, or a file.
    pub matrix: Option<PathBuf>,
    pub gap_open: Option<i32>,
    pub gap_extend: Option<i32>,
    pub ungapped: bool,
}

impl ScoringOptions {
    /// Lays the options over the scoring that a checkpoint records, or over the default. Another
    /// matrix brings its own gap costs.
    pub(crate) fn resolve(&self, recorded: Option<&Scoring>) -> Result<Scoring> {
        if self.ungapped && self.gap_open.or(self.gap_extend).is_some() {
            return Err(Error::usage("an ungapped search has no gap costs"));
        }
        let matrix = match (&self.matrix, recorded) {
            (Some(name), _) => load(name)?,
            (None, Some(recorded)) => recorded.matrix.clone(),
            (None, None) => Matrix::blosum62(),
        };
        let recorded = recorded.filter(|recorded| recorded.matrix == matrix);
        let base = recorded.map_or_else(|| Some(Scoring::default_gaps(&matrix)), |r| r.gaps);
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
    pub(crate) fn matrix_file(&self) -> Option<&Path> {
        self.matrix
            .as_deref()
            .filter(|name| builtin(name).is_none())
    }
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
