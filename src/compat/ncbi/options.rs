//! The options that psiblast and blastpgp share, and what NCBI's programs make of them.

use super::hit_filters::HitFilters;
use crate::batch::Query;
use crate::db::Database;
use crate::error::{Error, Result};
use crate::matrix::{GapCosts, Matrix};
use crate::profile::{FrequencyProfile, Origin, Pseudocounts};
use crate::settings::{MethodSettings, NcbiSettings, Plan, Reporting, RoundLimit, SearchSettings};
use crate::stats::seg::{self, Seg};
use crate::stats::{CompositionMode, Scoring};
use crate::units::{Bits, EValue};

pub(crate) struct NcbiOptions {
    pub matrix: Matrix,
    pub gap_open: Option<i32>,
    pub gap_extend: Option<i32>,
    pub composition: CompositionMode,
    pub mask_query: bool,
    pub evalue: EValue,
    pub inclusion: EValue,
    /// In this and the next three, NCBI takes 0 to mean that the program decides.
    pub rounds: u32,
    pub pseudocount: u32,
    pub database_size: u64,
    pub search_space: u64,
    pub x_drop: Option<Bits>,
    /// The percentage of the query that an alignment must cover.
    pub coverage: f64,
    /// This and the next are as in [`HitFilters`].
    pub culling_limit: usize,
    pub best_per_target: bool,
}

impl NcbiOptions {
    /// The settings of a search whose report shows this many targets.
    pub(crate) fn settings(&self, shown: usize) -> Result<SearchSettings> {
        let mut settings =
            SearchSettings::new(self.scoring()?, MethodSettings::Psiblast(self.composition));
        // A hit has to be reported to be included.
        settings.inclusion = EValue(self.inclusion.0.min(self.evalue.0));
        settings.depth = working_list(shown, self.composition);
        settings.database_size = Some(self.database_size).filter(|&size| size > 0);
        settings.search_space = Some(self.search_space as f64).filter(|&space| space > 0.0);
        settings.mask_query = self.mask_query;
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
        if self.mask_query && start.origin == Origin::Query {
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
    pub(crate) fn plan(&self, max_hits: usize, final_profile: bool) -> Plan {
        Plan {
            rounds: RoundLimit::new(self.rounds),
            reporting: Reporting {
                evalue: self.evalue,
                max_hits,
            },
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
