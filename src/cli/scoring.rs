//! The flags that choose a matrix and gap costs.

use std::path::{Path, PathBuf};

use crate::files::Text;
use crate::matrix::{BUILTIN_NAMES, GapCosts, Matrix};
use crate::stats::{Gaps, Scoring};
use crate::{Error, Result};

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Scoring")]
pub(super) struct ScoringArgs {
    /// BLOSUM45, 50, 62, 80 or 90, PAM30, 70 or 250, or a file in NCBI's format [default: BLOSUM62]
    #[arg(long, value_name = "NAME|FILE")]
    matrix: Option<PathBuf>,

    /// The cost of a gap, besides that of its residues [default: the matrix's; 11 for BLOSUM62]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    gap_open: Option<i32>,

    /// The cost of each residue in a gap [default: the matrix's; 1 for BLOSUM62]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    gap_extend: Option<i32>,

    /// Allow no gaps, as for blocks
    #[arg(long, conflicts_with_all = ["gap_open", "gap_extend"])]
    ungapped: bool,
}

impl ScoringArgs {
    /// Lays the flags over the scoring that a checkpoint records, or over the default. Another
    /// matrix brings its own gap costs.
    pub(super) fn resolve(&self, recorded: Option<&Scoring>) -> Result<Scoring> {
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
            None => Scoring::new(matrix, gaps.map_or(Gaps::Forbidden, Gaps::Costs)),
        }
    }

    /// The file that `--matrix` names, if it names one.
    pub(super) fn matrix_file(&self) -> Option<&Path> {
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

    fn resolve(flags: &str, recorded: Option<&Scoring>) -> Result<Scoring> {
        #[derive(clap::Parser)]
        struct Line {
            #[command(flatten)]
            scoring: ScoringArgs,
        }
        let words = ["psifer"].into_iter().chain(flags.split_whitespace());
        <Line as clap::Parser>::parse_from(words)
            .scoring
            .resolve(recorded)
    }

    #[test]
    fn flags_lie_over_what_is_recorded() {
        let recorded = resolve("--matrix pam30 --gap-open 7 --gap-extend 2", None).unwrap();
        let summary = |flags| {
            let scoring = resolve(flags, Some(&recorded)).unwrap();
            (
                scoring.matrix.name,
                scoring.gaps.map(|gaps| (gaps.open, gaps.extend)),
            )
        };
        assert_eq!(summary(""), ("PAM30".into(), Some((7, 2))));
        assert_eq!(summary("--gap-open 6"), ("PAM30".into(), Some((6, 2))));
        assert_eq!(summary("--ungapped"), ("PAM30".into(), None));
        assert_eq!(
            summary("--matrix BLOSUM45"),
            ("BLOSUM45".into(), Some((14, 2)))
        );
    }

    #[test]
    fn senseless_choices_are_refused() {
        for (flags, cause) in [
            ("--matrix BLOSUM63", "nor a built-in matrix"),
            ("--gap-open -11", "costs are positive"),
            ("--gap-extend 0", "costs are positive"),
            ("--gap-open 2147483647", "costs are positive"),
            ("--gap-open 2", "too cheap"),
        ] {
            let message = resolve(flags, None).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
