//! Profiles in other programs' formats.
