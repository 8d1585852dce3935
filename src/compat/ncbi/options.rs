//! The options that psiblast and blastpgp share, and what NCBI's programs make of them.

use clap::ArgAction::Set;
use clap::builder::BoolishValueParser;
use clap::value_parser;

use super::hit_filters::HitFilters;
use super::values;
use crate::batch::Query;
use crate::db::Database;
use crate::error::{Error, Result};
use crate::matrix::{GapCosts, Matrix};
use crate::profile::{FrequencyProfile, Origin, Pseudocounts};
use crate::settings::{MethodSettings, NcbiSettings, Plan, Reporting, RoundLimit, SearchSettings};
use crate::stats::seg::{self, Seg};
use crate::stats::{CompositionMode, Scoring};
use crate::units::{Bits, EValue};

// These are psiblast's flags. blastpgp has most of them under other names.
#[derive(clap::Args)]
#[command(rename_all = "verbatim", next_help_heading = "Search")]
pub(crate) struct NcbiOptions {
    /// Rounds; 0 runs to convergence
    #[arg(long = "num_iterations", value_name = "N", default_value = "1")]
    pub rounds: u32,
    /// The largest E-value to report
    #[arg(long, value_name = "E", default_value = "10", value_parser = values::evalue)]
    pub evalue: EValue,
    /// Hits below this E-value enter the PSSM
    #[arg(long = "inclusion_ethresh", value_name = "E", default_value = "0.002", value_parser = values::inclusion)]
    pub inclusion: EValue,
    /// A fixed number of pseudocounts; 0 chooses one for each column
    #[arg(long, value_name = "N", default_value = "0")]
    pub pseudocount: u32,
    /// The substitution matrix
    #[arg(long, value_name = "NAME", default_value = "BLOSUM62", value_parser = values::matrix)]
    pub matrix: Matrix,
    /// The cost of opening a gap [default: by matrix]
    #[arg(long = "gapopen", value_name = "N")]
    pub gap_open: Option<i32>,
    /// The cost of each position of a gap [default: by matrix]
    #[arg(long = "gapextend", value_name = "N")]
    pub gap_extend: Option<i32>,
    /// Composition: 0 ignores it, 1 rescales scores, 2 adjusts the matrix where that suits, 3 always
    #[arg(long = "comp_based_stats", value_name = "MODE", default_value = "2", value_parser = values::composition)]
    pub composition: CompositionMode,
    /// Mask the query's low-complexity regions: yes or no
    #[arg(long, value_name = "CHOICE", default_value = "no", value_parser = values::seg, action = Set)]
    pub seg: bool,
    /// Mask the query's lower-case letters
    #[arg(long)]
    pub lcase_masking: bool,
    /// Mask only while finding words, which here means not at all
    #[arg(long, value_name = "BOOL", default_value = "false", value_parser = BoolishValueParser::new(), hide_possible_values = true, action = Set)]
    pub soft_masking: bool,
    /// The database length that E-values assume; 0 for the real one
    #[arg(long = "dbsize", value_name = "N", default_value = "0", value_parser = values::size)]
    pub database_size: u64,
    /// The search space that E-values assume; 0 for the real one
    #[arg(long = "searchsp", value_name = "N", default_value = "0", value_parser = values::size)]
    pub search_space: u64,
    /// How far below its best score an alignment may fall and still go on [default: 25]
    #[arg(long = "xdrop_gap_final", value_name = "BITS", value_parser = values::x_drop)]
    pub x_drop: Option<Bits>,
    /// Drop the alignments that cover less of the query
    #[arg(long = "qcov_hsp_perc", value_name = "PERCENT", default_value = "0", value_parser = values::percentage)]
    pub coverage: f64,
    /// Drop an alignment if this many better ones cover its part of the query; 0 drops none
    #[arg(long, value_name = "N", default_value = "0")]
    pub culling_limit: usize,
    /// Drop an alignment if a better one of its target covers its part of the query
    #[arg(long = "subject_besthit")]
    pub best_per_target: bool,
    /// Worker threads
    #[arg(long = "num_threads", value_name = "N", default_value = "1", value_parser = value_parser!(u16).range(1..=4096))]
    pub threads: u16,
}

impl NcbiOptions {
    /// The settings of a search whose report shows this many targets.
    pub(super) fn settings(&self, shown: usize) -> Result<SearchSettings> {
        let mut settings =
            SearchSettings::new(self.scoring()?, MethodSettings::Psiblast(self.composition));
        // A hit has to be reported to be included.
        settings.inclusion = EValue(self.inclusion.0.min(self.evalue.0));
        settings.depth = working_list(shown, self.composition);
        settings.database_size = Some(self.database_size).filter(|&size| size > 0);
        settings.search_space = Some(self.search_space as f64).filter(|&space| space > 0.0);
        settings.mask_query = self.seg && !self.soft_masking;
        settings.ncbi = NcbiSettings {
            x_drop: self.x_drop,
            masked_positions: Vec::new(),
            ignores_exact_matches: true,
            give_up_above: Some(self.evalue),
        };
        if self.culling_limit > 0 {
            // Culling is for the weak hits of one region, which those of another would crowd out.
            settings.depth = usize::MAX;
        }
        if self.pseudocount > 0 {
            settings.recipe.pseudocounts = Pseudocounts::Constant {
                count: self.pseudocount.into(),
            };
        }
        Ok(settings)
    }

    /// The query that starts from `start`, whose file masks some positions.
    pub(super) fn query(
        &self,
        common: &SearchSettings,
        start: FrequencyProfile,
        masked: &[usize],
        database: &Database,
    ) -> Query {
        let (mut settings, residues) = (common.clone(), &start.query.residues);
        let hidden = &mut settings.ncbi.masked_positions;
        hidden.extend(masked);
        if common.mask_query && start.origin == Origin::Query {
            hidden.extend(
                seg::low_complexity(residues, Seg::QUERY)
                    .into_iter()
                    .flatten(),
            );
        }
        let filters = HitFilters {
            least_span: HitFilters::span_covering(self.coverage, residues.len()),
            culling_limit: self.culling_limit,
            best_per_target: self.best_per_target,
        };
        let mut query = Query::new(start, settings, database);
        query.hit_filter = Some(Box::new(filters));
        query
    }

    /// The plan of a search that reports this many targets. `final_profile` is as in [`Plan`].
    pub(super) fn plan(&self, max_hits: usize, final_profile: bool) -> Plan {
        Plan {
            rounds: RoundLimit::new(self.rounds),
            reporting: Reporting::new(Some(self.evalue), max_hits),
            report_every_round: true,
            final_profile,
            advises_index: false,
        }
    }

    fn scoring(&self) -> Result<Scoring> {
        let default = Scoring::default_gaps(&self.matrix);
        let costs = GapCosts {
            open: self.gap_open.unwrap_or(default.open),
            extend: self.gap_extend.unwrap_or(default.extend),
        };
        let published = Scoring::published_gaps(&self.matrix);
        if !published.contains(&costs) {
            let spell = |costs: &GapCosts| format!("{}/{}", costs.open, costs.extend);
            let choices: Vec<_> = published.iter().map(spell).collect();
            return Err(Error::usage(format!(
                "gap costs {} are not supported for {}; choose from {}",
                spell(&costs),
                self.matrix.name,
                choices.join(" ")
            )));
        }
        Scoring::new(self.matrix.clone(), Some(costs))
    }
}

/// How many targets psiblast keeps, and builds its PSSM from, in order to show `shown`.
fn working_list(shown: usize, composition: CompositionMode) -> usize {
    match composition {
        CompositionMode::Off => (2 * shown).max(10).min(shown + 50),
        _ => 2 * shown.max(500) + 50,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_report_does_not_starve_the_profile() {
        let sizes = |mode| [1, 30, 500, 2000].map(|shown| working_list(shown, mode));
        assert_eq!(
            sizes(CompositionMode::Conditional),
            [1050, 1050, 1050, 4050]
        );
        assert_eq!(sizes(CompositionMode::Off), [10, 60, 550, 2050]);
    }
}
