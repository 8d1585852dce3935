//! What `--write` can name.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::choice::possible_values;
use crate::formats::export::FileFormat;
use crate::formats::predictors::Predictor;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// A file for each chain.
    Chain(FileFormat),
    /// A predictor's files for all chains of a record.
    Complex(Predictor),
}

impl Kind {
    pub(super) fn parser() -> impl TypedValueParser<Value = Self> {
        let values = possible_values::<FileFormat>().chain(possible_values::<Predictor>());
        PossibleValuesParser::new(values).try_map(|name| {
            (name.parse().map(Self::Complex)).or_else(|_| name.parse().map(Self::Chain))
        })
    }
}
