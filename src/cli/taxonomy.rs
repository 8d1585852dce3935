//! The flags that choose taxa.

use std::path::PathBuf;

use crate::db::Database;
use crate::error::{Error, Result};
use crate::formats::report::Format;

#[derive(clap::Args)]
#[command(next_help_heading = "Taxonomy")]
pub(super) struct TaxonomyArgs {
    /// Search only these taxa, given as NCBI taxonomy ids
    #[arg(long, value_name = "TAXID,...", value_delimiter = ',')]
    taxa: Vec<u64>,

    /// Leave out these taxa
    #[arg(long, value_name = "TAXID,...", value_delimiter = ',')]
    exclude_taxa: Vec<u64>,

    /// The folder of NCBI's unpacked taxdump.tar.gz. With it, a taxon includes its descendants and has a name and a lineage
    #[arg(long, value_name = "DIR")]
    taxdump: Option<PathBuf>,
}

impl TaxonomyArgs {
    /// The part of `database` to search, with the names of taxa if `format` prints them.
    pub(super) fn apply(&self, database: Database, format: &Format) -> Result<Database> {
        let taxdump = self.taxdump.as_deref();
        let part = database.within_taxa(&self.taxa, &self.exclude_taxa, taxdump)?;
        match taxdump {
            Some(taxdump) if format.names_taxa() => part.named_by(taxdump),
            Some(_) if self.taxa.is_empty() && self.exclude_taxa.is_empty() => Err(Error::usage(
                "--taxdump needs --taxa, --exclude-taxa, or the column ssciname, sscinames or slineage",
            )),
            None if format.has_column("slineage") => {
                Err(Error::usage("the column slineage needs --taxdump"))
            }
            _ => Ok(part),
        }
    }

    /// All of `database`, with the names of taxa if `format` prints them.
    pub(super) fn name(&self, database: Database, format: &Format) -> Result<Database> {
        match &self.taxdump {
            Some(taxdump) if format.names_taxa() => database.named_by(taxdump),
            _ => Ok(database),
        }
    }
}
