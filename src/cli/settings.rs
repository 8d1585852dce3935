//! The flags that make up [`Options`].

use std::num::NonZero;
use std::path::PathBuf;

use super::recipe::RecipeArgs;
use super::values::{choice, evalue};
use crate::settings::{Composition, Method, Options, Part, ScoringOptions, Sensitivity};
use crate::units::EValue;

// The flags that building a profile needs.
#[derive(clap::Args, Clone)]
pub(super) struct MethodArgs {
    /// How hits are scored, and profiles built from them
    #[arg(long, value_parser = choice::<Method>(), default_value = "forward", help_heading = "Method", display_order = 0)]
    method: Method,

    #[command(flatten)]
    scoring: ScoringArgs,

    #[command(flatten)]
    recipe: RecipeArgs,
}

// Those, and the flags that only a search has any use for.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Method")]
pub(super) struct SettingsArgs {
    /// Hits below this E-value enter the next profile; above the default, chance hits come to look certain [default: 0.002]
    #[arg(long, value_name = "E", value_parser = evalue, allow_negative_numbers = true)]
    inclusion: Option<EValue>,

    /// The most hits that one profile is built from [default: 5000; 1050 with --method psiblast]
    #[arg(long, value_name = "N")]
    max_depth: Option<NonZero<usize>>,

    /// How --method psiblast corrects for biased composition [default: conditional]
    #[arg(long, value_parser = choice::<Composition>(), value_name = "MODE")]
    composition: Option<Composition>,

    /// Switch off parts of --method forward, to see what they do
    #[arg(long, value_parser = choice::<Part>(), value_name = "PART,...", value_delimiter = ',')]
    without: Vec<Part>,

    /// Give E-values as if the database had this many residues
    #[arg(long, value_name = "RESIDUES")]
    dbsize: Option<NonZero<u64>>,

    /// Mask the query's low-complexity regions with SEG
    #[arg(long)]
    seg: bool,

    /// How hard to look for weak hits in a large database [default: normal]
    #[arg(long, value_parser = choice::<Sensitivity>(), value_name = "LEVEL")]
    sensitivity: Option<Sensitivity>,

    /// Align every sequence, skipping the fast filters that usually choose some; very slow
    #[arg(long)]
    exhaustive: bool,

    #[command(flatten)]
    method: MethodArgs,
}

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Scoring")]
struct ScoringArgs {
    /// The substitution matrix: BLOSUM45, 50, 62, 80 or 90, PAM30, 70 or 250, or a file in NCBI's format [default: BLOSUM62]
    #[arg(long, value_name = "NAME|FILE")]
    matrix: Option<PathBuf>,

    /// The cost of opening a gap [default: the matrix's; 11 for BLOSUM62]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    gap_open: Option<i32>,

    /// The cost of each residue in a gap [default: the matrix's; 1 for BLOSUM62]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    gap_extend: Option<i32>,

    /// Allow no gaps in alignments
    #[arg(long, conflicts_with_all = ["gap_open", "gap_extend"])]
    ungapped: bool,
}

impl MethodArgs {
    pub(super) fn options(&self) -> Options {
        Options {
            method: Some(self.method),
            scoring: ScoringOptions {
                matrix: self.scoring.matrix.clone(),
                gap_open: self.scoring.gap_open,
                gap_extend: self.scoring.gap_extend,
                ungapped: self.scoring.ungapped,
            },
            recipe: self.recipe.options(),
            ..Options::default()
        }
    }
}

impl SettingsArgs {
    pub(super) fn options(&self) -> Options {
        Options {
            composition: self.composition,
            without: self.without.iter().copied().collect(),
            inclusion: self.inclusion,
            depth: self.max_depth.map(NonZero::get),
            database_size: self.dbsize.map(NonZero::get),
            mask_query: self.seg,
            exhaustive: self.exhaustive,
            sensitivity: self.sensitivity,
            ..self.method.options()
        }
    }
}
