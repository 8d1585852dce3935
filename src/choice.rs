//! Enums whose variants a user picks by name.

use crate::error::{Error, Result};

/// One variant of a [`Choice`], as the user sees it.
pub(crate) struct Variant<T> {
    pub value: T,
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub help: &'static str,
}

/// An enum that [`choice!`] has declared.
pub(crate) trait Choice: Copy + Send + Sync + 'static {
    const VARIANTS: &'static [Variant<Self>];

    /// The variant with this name or alias.
    fn named(name: &str) -> Result<Self> {
        let mut variants = Self::VARIANTS.iter();
        let found = variants.find(|it| it.name == name || it.aliases.contains(&name));
        found.map(|it| it.value).ok_or_else(|| {
            let names: Vec<_> = Self::VARIANTS.iter().map(|it| it.name).collect();
            Error::usage(format!("`{name}` is none of {}", names.join(", ")))
        })
    }
}

/// Parses a flag's value, and lists the names in the help.
#[cfg(feature = "cli")]
pub(crate) fn parser<T: Choice>() -> impl clap::builder::TypedValueParser<Value = T> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};

    PossibleValuesParser::new(possible_values::<T>()).try_map(|name| T::named(&name))
}

#[cfg(feature = "cli")]
pub(crate) fn possible_values<T: Choice>() -> impl Iterator<Item = clap::builder::PossibleValue> {
    T::VARIANTS.iter().map(|variant| {
        let value = clap::builder::PossibleValue::new(variant.name);
        value.aliases(variant.aliases).help(variant.help)
    })
}

/// Declares an enum with a name for each variant, which the command and the library then share.
macro_rules! choice {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $choice:ident {
            $(#[doc = $help:literal] $(#[$default:ident])? $variant:ident = $name:literal $(| $alias:literal)*,)*
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        $visibility enum $choice {
            $(#[doc = $help] $(#[$default])? $variant,)*
        }

        impl $choice {
            /// The name that the command's flags use.
            #[cfg_attr(not(feature = "cli"), allow(dead_code))]
            $visibility fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl $crate::choice::Choice for $choice {
            const VARIANTS: &'static [$crate::choice::Variant<Self>] = &[$(
                $crate::choice::Variant {
                    value: Self::$variant,
                    name: $name,
                    aliases: &[$($alias),*],
                    help: $help.trim_ascii(),
                },
            )*];
        }

        impl std::str::FromStr for $choice {
            type Err = $crate::error::Error;

            fn from_str(name: &str) -> $crate::error::Result<Self> {
                $crate::choice::Choice::named(name)
            }
        }
    };
}

pub(crate) use choice;
