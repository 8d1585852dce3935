//! Alignment kernels, each with a scalar twin that the tests hold it to.

mod alignment;

pub(crate) use alignment::{Alignment, Pair, Step};
