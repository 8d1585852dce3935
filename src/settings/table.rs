//! The table in which settings are declared.

/// Declares a group of options, which stands at `path` within `Options` and under `heading` in the
/// help. A row gives a setting's help, its attributes for clap, its field, and its method of
/// [`crate::Settings`]. The flag and Python's keyword are named after the field. Rows that start
/// with `..` take in other groups.
macro_rules! options {
    (
        #[doc = $purpose:tt]
        struct $group:ident at [$($path:ident).*] under $heading:tt {
            $(
                #[doc = $help:tt]
                #[arg($($flag:tt)*)]
                $field:ident: $type:ty,
                $(#[doc = $remark:tt])*
                pub fn $method:ident($value:ident: $given:ty) => $stored:expr;
            )*
            $(..$part:ident: $part_type:ty,)*
        }
    ) => {
        #[doc = $purpose]
        #[derive(Clone, Debug, Default, PartialEq)]
        #[cfg_attr(feature = "cli", derive(clap::Args), group(skip))]
        #[cfg_attr(feature = "cli", command(next_help_heading = $heading))]
        pub(crate) struct $group {
            $(
                #[doc = $help]
                #[cfg_attr(feature = "cli", arg(long, $($flag)*))]
                pub $field: $type,
            )*
            $(
                #[cfg_attr(feature = "cli", command(flatten))]
                pub $part: $part_type,
            )*
        }

        impl $group {
            fn within(settings: &mut $crate::settings::Settings) -> &mut Self {
                &mut settings.0 $(.$path)*
            }

            /// Tells whether the group has a setting of this name.
            pub(super) fn set<A: $crate::settings::Argument>(
                &mut self,
                name: &str,
                value: &A,
            ) -> std::result::Result<bool, A::Error> {
                use $crate::settings::argument::FromArgument;
                match name {
                    $(stringify!($field) => self.$field = FromArgument::read(value)?,)*
                    _ => return Ok($(self.$part.set(name, value)? ||)* false),
                }
                Ok(true)
            }
        }

        impl $crate::settings::Settings {
            $(
                #[doc = concat!($help, ".")]
                $(#[doc = $remark])*
                pub fn $method(mut self, $value: $given) -> Self {
                    $group::within(&mut self).$field = $stored;
                    self
                }
            )*
        }
    };
}

pub(super) use options;
