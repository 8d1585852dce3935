//! Command lines in NCBI's syntax.

use std::ffi::OsString;

use crate::error::{Error, ErrorKind, Result};

pub(super) const NO_EFFECT: &str = "Without effect, since they steer NCBI's word heuristics";

/// A command line in NCBI's syntax, which its front end parses.
#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub(crate) struct Args {
    /// NCBI's flags. List them with -help
    #[arg(
        value_name = "FLAGS",
        allow_hyphen_values = true,
        trailing_var_arg = true
    )]
    pub(super) words: Vec<OsString>,
}

/// BLAST's exit code for an error, where it is not the native one.
pub(crate) fn exit_code(kind: ErrorKind) -> Option<u8> {
    match kind {
        ErrorKind::Usage | ErrorKind::Input => Some(1),
        ErrorKind::Database => Some(2),
        ErrorKind::Output => Some(6),
        ErrorKind::ClosedPipe | ErrorKind::Cancelled => None,
    }
}

/// Parses flags that are spelled as clap wants them.
pub(super) fn parse<Flags: clap::Parser>(words: Vec<OsString>) -> Result<Flags> {
    Flags::try_parse_from(words).map_err(|error| {
        let text = error.to_string();
        let cause = text
            .split("\n\n")
            .next()
            .unwrap_or_default()
            .trim_start_matches("error: ");
        Error::usage(single_dashed(
            &cause.split_whitespace().collect::<Vec<_>>().join(" "),
        ))
    })
}

pub(super) fn print_help<Flags: clap::Parser>() -> Result<()> {
    let help = single_dashed(&Flags::command().render_help().to_string());
    crate::files::Output::print(|out| out.write_all(help.as_bytes()))
}

/// What clap says about flags, in NCBI's spelling.
fn single_dashed(text: &str) -> String {
    text.replace("\n      --", "\n  -").replace("--", "-")
}

pub(super) fn unsupported(flag: &str, program: &str) -> Error {
    Error::usage(format!(
        "{flag} is not supported; `{program} -help` lists the flags that are"
    ))
}
