//! One run: HMMER's thresholds and files around psifer's search.

use super::flags::Args;
use super::outputs::Outputs;
use super::verdicts::BitThresholds;
use crate::Result;
use crate::batch::{Batcher, Engine, Query};
use crate::db::Database;
use crate::files::{Inputs, Text, refuse_shared_stdin};
use crate::profile::FrequencyProfile;
use crate::sequence::{FastaReader, Role};
use crate::settings::{Plan, RoundLimit};

pub(crate) fn run(args: Args) -> Result<()> {
    refuse_shared_stdin([&args.query, &args.database])?;
    // As in HMMER, a bad query ends the run. It should do so before the database is encoded.
    let queries = FastaReader::new(Text::open(&args.query)?, Role::Queries);
    let mut queries = queries.peekable();
    if let Some(Err(fault)) = queries.peek() {
        return Err(fault.clone());
    }
    if args.sets_filters() {
        log::info!("--nobias, --F1, --F2 and --F3 have no effect: psifer has filters of its own");
    }

    let database = Database::open_with_companion(&args.database, 0)?.refuse_library()?;
    let options = args.thresholds;
    let settings = options.settings(&database)?;
    let inputs = Inputs::new(database.files().into_iter().chain([args.query]));
    let mut outputs = Outputs::begin(&args.files, &inputs, options, &database, &settings)?;
    let plan = Plan {
        rounds: RoundLimit::After(args.rounds.get()),
        reporting: options.reporting(),
        report_every_round: false,
        final_profile: false,
        advises_index: true,
    };
    let keeps_profiles = args.files.chkhmm.is_some();
    let query = |sequence| {
        let start = FrequencyProfile::of_query(sequence);
        let profiles = Vec::from_iter(keeps_profiles.then(|| start.clone()));
        let mut query = Query::new(start, settings.clone(), &database);
        query.inclusion_rule = BitThresholds::of(options, &database).map(|it| Box::new(it) as _);
        (query, profiles)
    };
    Batcher::new(Engine::new(&database, plan)?).run(
        queries.map(|record| record.map(query)),
        |profiles, update| {
            update.log();
            if keeps_profiles && !update.is_last() {
                profiles.push(update.checkpoint.state.profile.clone());
            }
            Ok(())
        },
        |ended| ended.into_iter().try_for_each(|last| outputs.write(last)),
    )?;
    database.unmap_pages();
    outputs.finish()
}
