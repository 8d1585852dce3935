//! Variants as they are written: `A23G`, or several such between separators.

use crate::alphabet::Residue;
use crate::sequence::Sequence;

/// ProteinGym's, EVcouplings', and the one that papers use.
const SEPARATORS: [char; 3] = [':', ',', '/'];

pub(super) struct Substitution {
    pub column: usize,
    /// The new residue.
    pub amino: usize,
}

impl Substitution {
    pub(super) fn of_variant(variant: &str, query: &Sequence) -> Result<Vec<Self>, String> {
        let mut all: Vec<Self> = Vec::new();
        for text in variant.split(SEPARATORS) {
            let next = Self::parse(text.trim(), query)?;
            if all.iter().any(|other| other.column == next.column) {
                return Err("it changes one position twice".into());
            }
            all.push(next);
        }
        Ok(all)
    }

    fn parse(text: &str, query: &Sequence) -> Result<Self, String> {
        let amino = |letter| Residue::from_letter(letter)?.amino();
        let parts = || match *text.as_bytes() {
            [old, ref digits @ .., new] if digits.iter().all(u8::is_ascii_digit) => {
                let number: usize = str::from_utf8(digits).ok()?.parse().ok()?;
                Some((amino(old)?, number, amino(new)?))
            }
            _ => None,
        };
        let (old, number, amino) = parts()
            .ok_or("expected one of the 20 amino acids, a position and another, as in A23G")?;
        let (first, last) = (query.range().start + 1, query.range().end);
        if !(first..=last).contains(&number) {
            return Err(format!("the query's positions are {first} to {last}"));
        }
        let column = number - first;
        match query.residues[column] {
            own if own.amino() == Some(old) => Ok(Self { column, amino }),
            own => Err(format!("the query has {} at {number}", own.letter())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;

    #[test]
    fn a_variant_that_does_not_fit_the_query_is_refused() {
        let mut query = Sequence::new("q".into(), encode("MKV"));
        query.flanks.before = 10;
        let read = |variant| Substitution::of_variant(variant, &query);
        let columns = read("M11A, v13l").unwrap();
        assert!(columns.iter().map(|it| it.column).eq([0, 2]));
        for (variant, cause) in [
            ("M1A", "11 to 13"),
            ("M14A", "11 to 13"),
            ("A12G", "has K at 12"),
            ("K12A:K12G", "twice"),
            ("K12*", "A23G"),
            ("K+12A", "A23G"),
            ("é12A", "A23G"),
            ("K12A:", "A23G"),
            ("KA", "A23G"),
        ] {
            assert!(
                read(variant).is_err_and(|it| it.contains(cause)),
                "{variant}"
            );
        }
    }
}
