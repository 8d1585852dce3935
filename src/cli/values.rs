//! Parsers for the values of flags.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::choice::Choice;
use crate::units::EValue;

/// Parses a name, and lists the names in the help.
pub(super) fn choice<T: Choice>() -> impl TypedValueParser<Value = T> {
    let variants = T::VARIANTS.iter();
    let values = variants.map(|it| {
        PossibleValue::new(it.name)
            .aliases(it.aliases)
            .help(it.help)
    });
    PossibleValuesParser::new(values).try_map(|name| T::named(&name))
}

/// Parses a threshold.
pub(super) fn evalue(text: &str) -> Result<EValue, &'static str> {
    let value = text
        .parse()
        .ok()
        .filter(|e: &f64| *e > 0.0 && e.is_finite());
    value
        .map(EValue)
        .ok_or("an E-value is a positive number, such as 1e-3")
}
