//! What the server searches, and for which requests.

use std::fs;

use super::request::{Product, Request};
use super::templates;
use crate::batch::Engine;
use crate::db::Database;
use crate::error::Result;
use crate::settings::{Plan, Reporting, RoundLimit, SearchSettings};

pub(crate) struct Searches {
    pub first: Database,
    pub environmental: Option<Database>,
    pub templates: Option<Database>,
    pub settings: SearchSettings,
    pub rounds: RoundLimit,
}

impl Searches {
    /// All that a result depends on besides its request. A database's identity leaves out the taxids
    /// that it stores apart from the titles, so the dates of its files count too.
    pub(super) fn fingerprint(&self) -> String {
        let describe = |database: &Database| {
            let date = |file| fs::metadata(file).and_then(|it| it.modified()).ok();
            let dates = Vec::from_iter(database.files().into_iter().map(date));
            (database.identity(), dates)
        };
        let databases = [
            Some(&self.first),
            self.environmental.as_ref(),
            self.templates.as_ref(),
        ];
        let (databases, version) = (
            databases.map(|it| it.map(describe)),
            env!("CARGO_PKG_VERSION"),
        );
        format!(
            "{version} {databases:?} {:?} {:?}",
            self.rounds, self.settings
        )
    }

    /// One for each database that the server has, in the order of the stages.
    pub(super) fn engines(&self) -> Result<Vec<(Stage, Engine)>> {
        let environmental = |it: &Database| Stage::Environmental {
            has_species: it.has_species(),
        };
        let stages = [
            Some((Stage::First, &self.first)),
            (self.environmental.as_ref()).map(|it| (environmental(it), it)),
            self.templates.as_ref().map(|it| (Stage::Templates, it)),
        ];
        let engine = |(stage, database)| Ok((stage, Engine::new(database, self.plan(stage))?));
        stages.into_iter().flatten().map(engine).collect()
    }

    /// Only the first stage builds a profile, so the others hand on the one that they were given.
    fn plan(&self, stage: Stage) -> Plan {
        let is_first = stage == Stage::First;
        Plan {
            rounds: match is_first {
                true => self.rounds,
                false => RoundLimit::After(1),
            },
            reporting: match stage {
                Stage::Templates => templates::reporting(),
                _ => Reporting {
                    family: true,
                    ..Reporting::new(None, 0)
                },
            },
            report_every_round: false,
            final_profile: is_first,
            advises_index: true,
        }
    }
}

/// The searches of a chain, in their order. The later ones take one round with the first's profile.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    First,
    Environmental { has_species: bool },
    Templates,
}

impl Stage {
    pub(super) fn serves(self, request: &Request) -> bool {
        let is_paired = matches!(request.product, Product::Paired(_));
        match self {
            Self::First => true,
            Self::Environmental { has_species } => {
                request.environmental && (has_species || !is_paired)
            }
            Self::Templates => matches!(
                request.product,
                Product::Unpaired {
                    templates: true,
                    ..
                }
            ),
        }
    }
}
