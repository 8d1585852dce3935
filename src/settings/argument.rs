//! Reading a setting from a value whose type is known only at run time.

use std::path::PathBuf;

use super::choices::Part;
use crate::choice::Choice;
use crate::error::Error;
use crate::units::EValue;

/// A keyword argument of the Python module, and no part of the API. Each method fails if the value
/// has another type.
#[doc(hidden)]
pub trait Argument {
    type Error: From<Error>;

    fn boolean(&self) -> Result<bool, Self::Error>;
    fn integer(&self) -> Result<i128, Self::Error>;
    fn number(&self) -> Result<f64, Self::Error>;
    fn word(&self) -> Result<String, Self::Error>;
    fn words(&self) -> Result<Vec<String>, Self::Error>;
    fn path(&self) -> Result<PathBuf, Self::Error>;
}

/// The type of a setting.
pub(super) trait FromArgument: Sized {
    fn read<A: Argument>(value: &A) -> Result<Self, A::Error>;
}

impl<T: FromArgument> FromArgument for Option<T> {
    fn read<A: Argument>(value: &A) -> Result<Self, A::Error> {
        T::read(value).map(Some)
    }
}

impl<T: Choice> FromArgument for T {
    fn read<A: Argument>(value: &A) -> Result<Self, A::Error> {
        Ok(T::named(&value.word()?)?)
    }
}

macro_rules! from_argument {
    ($($type:ty: |$value:ident| $read:expr,)*) => {$(
        impl FromArgument for $type {
            fn read<A: Argument>($value: &A) -> Result<Self, A::Error> {
                Ok($read)
            }
        }
    )*};
}

from_argument! {
    bool: |value| value.boolean()?,
    i32: |value| value.integer()?.try_into().map_err(Error::usage)?,
    u64: |value| count(value.integer()?)?,
    usize: |value| count(value.integer()?)?,
    f64: |value| value.number()?,
    EValue: |value| EValue::threshold(value.number()?).map_err(Error::usage)?,
    PathBuf: |value| value.path()?,
    Vec<Part>: |value| value.words()?.iter().map(|word| word.parse()).collect::<Result<_, _>>()?,
}

fn count<T: TryFrom<i128>>(number: i128) -> Result<T, Error> {
    let count = T::try_from(number).ok().filter(|_| number > 0);
    count.ok_or_else(|| Error::usage("expected a whole number from 1"))
}
