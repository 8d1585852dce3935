//! Scores and E-values, rounded as NCBI's reports round them.

use super::context::Dialect;
use crate::formats::numbers::{general, scientific};
use crate::units::{Bits, EValue};

/// Anything smaller prints as zero.
const SMALLEST_EVALUE: f64 = 1e-180;

/// An E-value, with this many decimals if it needs an exponent.
fn rounded_evalue(EValue(evalue): EValue, decimals: usize) -> String {
    match evalue {
        ..SMALLEST_EVALUE => "0.0".into(),
        ..0.0009 => scientific(evalue, decimals),
        ..0.1 => format!("{evalue:.3}"),
        ..1.0 => format!("{evalue:.2}"),
        ..10.0 => format!("{evalue:.1}"),
        _ => format!("{evalue:.0}"),
    }
}

/// An E-value in a text report.
pub(crate) fn evalue(evalue: EValue) -> String {
    rounded_evalue(evalue, 0)
}

pub(super) fn tabular_evalue(evalue: EValue, dialect: Dialect) -> String {
    rounded_evalue(evalue, if dialect == Dialect::Blastpgp { 0 } else { 2 })
}

/// An E-value in XML and JSON.
pub(super) fn structured_evalue(EValue(evalue): EValue) -> String {
    match evalue {
        ..SMALLEST_EVALUE => "0".into(),
        _ => general(evalue, 6),
    }
}

pub(crate) fn bits(Bits(bits): Bits, dialect: Dialect) -> String {
    match dialect {
        _ if bits > 99999.0 => scientific(bits, 3),
        Dialect::Blastpgp if bits > 99.9 => format!("{:4}", bits.trunc()),
        _ if bits > 99.9 => format!("{:3}", bits.trunc()),
        Dialect::Native => format!("{bits:.1}"),
        _ => format!("{bits:4.1}"),
    }
}

/// A whole percentage, which is 100 only if nothing is missing.
pub(crate) fn percent(part: usize, whole: usize) -> usize {
    if part >= whole {
        100
    } else {
        ((200 * part + whole) / (2 * whole)).min(99)
    }
}

#[cfg(test)]
mod tests {
    use super::super::context::Targets;
    use super::*;

    const PSIBLAST: Dialect = Dialect::Psiblast(Targets::Database);

    #[test]
    fn evalues_lose_decimals_as_they_grow() {
        let values = [1e-181, 1.369e-120, 0.00089, 0.0009, 0.256, 2.56, 25.6].map(EValue);
        assert_eq!(
            values.map(|value| tabular_evalue(value, PSIBLAST)),
            ["0.0", "1.37e-120", "8.90e-04", "0.001", "0.26", "2.6", "26"]
        );
        assert_eq!(evalue(values[1]), "1e-120");
    }

    #[test]
    fn large_bit_scores_are_truncated() {
        let values = [6.54, 99.9, 152.9, 123456.0].map(Bits);
        assert_eq!(
            values.map(|value| bits(value, PSIBLAST)),
            [" 6.5", "99.9", "152", "1.235e+05"]
        );
        assert_eq!(bits(values[0], Dialect::Native), "6.5");
    }

    #[test]
    fn only_the_whole_is_100_percent() {
        assert_eq!(
            [(999, 1000), (7, 7), (1, 8)].map(|(a, b)| percent(a, b)),
            [99, 100, 13]
        );
    }
}
