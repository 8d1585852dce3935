//! Titles, cut or wrapped to the width of a text report.

use crate::formats::escape;

/// `title`, cut to `width` characters with `...`.
pub(crate) fn shorten(title: &str, width: usize) -> String {
    let title = escape::plain(title);
    match title.chars().nth(width) {
        Some(_) => format!("{title:.0$}...", width - 3),
        None => title.into_owned(),
    }
}

/// `title` in lines of at most `width` characters, broken at spaces where there are any.
pub(crate) fn wrap(title: &str, width: usize, indent: &str) -> String {
    let title = escape::plain(title);
    let (mut rest, mut lines) = (&*title, Vec::new());
    while let Some((limit, next)) = rest.char_indices().nth(width) {
        let space = if next == ' ' {
            Some(limit)
        } else {
            rest[..limit].rfind(' ')
        };
        let (line, tail) = rest.split_at(space.filter(|&at| at > 0).unwrap_or(limit));
        lines.push(line.trim_end());
        rest = tail.trim_start();
    }
    lines.extend(Some(rest).filter(|rest| !rest.is_empty()));
    lines.join(&format!("\n{indent}"))
}
