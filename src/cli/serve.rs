//! `psifer serve`

use std::net::{IpAddr, SocketAddr};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use super::{Threads, signals};
use crate::db::Database;
use crate::serve::{self, Access, Config, Searches, Shutdown};
use crate::settings::{Options, Resolver, RoundLimit, SteeringLists};
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  psifer serve -d uniref90.psdb
  boltz predict complex.yaml --use_msa_server --msa_server_url http://127.0.0.1:8080
  colabfold_batch complexes.fa out --host-url http://127.0.0.1:8080";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, next_help_heading = "Databases")]
pub(super) struct Args {
    /// The sequences to search: a FASTA file, a BLAST database or a .psdb file
    #[arg(short, long, value_name = "DB")]
    database: PathBuf,

    /// More sequences, such as a metagenome's, which get one round with the profile from DB
    #[arg(long, value_name = "DB")]
    environmental: Option<PathBuf>,

    /// The PDB's chains, as sequences or as a library of profiles, for pdb70.m8
    #[arg(long, value_name = "DB")]
    templates: Option<PathBuf>,

    /// The folder of the templates' mmCIF files, which ColabFold downloads
    #[arg(long, value_name = "DIR", requires = "templates")]
    structures: Option<PathBuf>,

    /// Stop each search after this many rounds; 0 goes on to convergence [default: 3]
    #[arg(long, value_name = "N")]
    rounds: Option<u32>,

    #[command(flatten)]
    network: NetworkArgs,

    #[command(flatten)]
    resources: ResourceArgs,

    #[command(flatten)]
    settings: Options,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Network")]
struct NetworkArgs {
    /// Listen on this port; 0 takes a free one
    #[arg(long, value_name = "N", default_value = "8080")]
    port: u16,

    /// Listen on this address; any but loopback needs --keys, --users or --trusted-network
    #[arg(long, value_name = "IP", default_value = "127.0.0.1")]
    host: IpAddr,

    /// Admit clients whose header X-API-Key is a line of this file
    #[arg(long, value_name = "FILE")]
    keys: Option<PathBuf>,

    /// Admit clients whose basic authentication is a line USER:PASSWORD of this file
    #[arg(long, value_name = "FILE")]
    users: Option<PathBuf>,

    /// Admit everyone who can reach --host
    #[arg(long, requires = "host", conflicts_with_all = ["keys", "users"])]
    trusted_network: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Resources")]
struct ResourceArgs {
    /// Keep results in this folder [default: ~/.cache/psifer/serve-1]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,

    /// Keep at most so many megabytes of results
    #[arg(long, value_name = "MB", default_value = "10000")]
    cache_size: NonZero<u32>,

    /// Refuse a request with more sequences
    #[arg(long, value_name = "N", default_value = "200")]
    max_chains: NonZero<usize>,

    /// Tell clients to come back later while so many jobs wait or run
    #[arg(long, value_name = "N", default_value = "500")]
    max_queue: NonZero<usize>,

    #[command(flatten)]
    threads: Threads,
}

pub(super) fn run(args: Args) -> Result<()> {
    let (network, resources) = (args.network, args.resources);
    let access = network.access()?;
    let listener = serve::bind(SocketAddr::new(network.host, network.port))?;
    resources.threads.start()?;
    let settings = Resolver::new(args.settings, SteeringLists::default()).settings(None)?;
    let open = |path: &Path| Database::open_with_companion(path, u64::MAX);
    let sequences = |path: &Path| open(path)?.refuse_library();
    let config = Config {
        searches: Searches {
            first: sequences(&args.database)?,
            environmental: args.environmental.as_deref().map(sequences).transpose()?,
            templates: args.templates.as_deref().map(open).transpose()?,
            settings,
            rounds: RoundLimit::new(args.rounds.unwrap_or(RoundLimit::USUAL)),
        },
        structures: args.structures,
        access,
        cache: resources.cache,
        cache_bytes: u64::from(resources.cache_size.get()) * 1_000_000,
        max_chains: resources.max_chains.get(),
        max_queue: resources.max_queue.get(),
    };
    let shutdown = Shutdown::default();
    let handle = shutdown.clone();
    signals::stop_by(move || handle.request());
    serve::run(listener, config, shutdown)
}

impl NetworkArgs {
    fn access(&self) -> Result<Access> {
        let is_guarded = self.keys.is_some() || self.users.is_some();
        if !(self.host.is_loopback() || is_guarded || self.trusted_network) {
            return Err(Error::usage(format!(
                "other machines can reach {}; add --keys, --users or --trusted-network",
                self.host
            )));
        }
        Access::read(self.keys.as_deref(), self.users.as_deref())
    }
}
