//! Numbers as C's `printf` spells them, which NCBI's formats inherit.

/// The digits of `value` to this many decimals of one leading digit, and its power of ten.
pub(super) fn decompose(value: f64, decimals: usize) -> (String, i32) {
    let text = format!("{value:.decimals$e}");
    match text.split_once('e') {
        Some((digits, power)) => (digits.to_owned(), power.parse().unwrap_or_default()),
        None => (text, 0),
    }
}

/// `%.*e`.
pub(super) fn scientific(value: f64, decimals: usize) -> String {
    let (digits, power) = decompose(value, decimals);
    format!("{digits}e{power:+03}")
}

/// `%#.*g` for values near 1: fixed point, with this many significant digits.
pub(super) fn significant(value: f64, digits: usize) -> String {
    let (_, power) = decompose(value, digits - 1);
    match usize::try_from(digits as i32 - 1 - power) {
        Ok(decimals @ 1..) => format!("{value:.decimals$}"),
        _ => format!("{value:.0}."),
    }
}

/// `%.*g`.
pub(crate) fn general(value: f64, digits: usize) -> String {
    let trimmed = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text.to_owned(),
    };
    let (leading, power) = decompose(value, digits - 1);
    if (-4..digits as i32).contains(&power) {
        trimmed(&significant(value, digits))
    } else {
        format!("{}e{power:+03}", trimmed(&leading))
    }
}

/// `1,234,567`.
pub(crate) fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_printf_prints_them() {
        assert_eq!(scientific(0.00267, 6), "2.670000e-03");
        assert_eq!(scientific(9.7e-100, 0), "1e-99");
        assert_eq!(scientific(123456.0, 3), "1.235e+05");
        assert_eq!(
            [0.041, 0.7916, 42.6028, 128.3].map(|value| significant(value, 3)),
            ["0.0410", "0.792", "42.6", "128."]
        );
        assert_eq!(
            [0.0, 1e5, 1e-5, 0.0001, 222.24649, 1.369921e-80, 1e6].map(|value| general(value, 6)),
            [
                "0",
                "100000",
                "1e-05",
                "0.0001",
                "222.246",
                "1.36992e-80",
                "1e+06"
            ]
        );
        assert_eq!(
            [18, 4058, 1000007].map(grouped),
            ["18", "4,058", "1,000,007"]
        );
    }
}
