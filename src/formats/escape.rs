//! Keeps ids and titles as text inside each kind of file.

use std::borrow::Cow;

/// Whether some reader would take the character for layout, or refuse it.
fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
}

/// `text` on one line: tabs, line breaks and other control characters become spaces.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if text.contains(is_unprintable) {
        text.replace(is_unprintable, " ").into()
    } else {
        text.into()
    }
}

/// `text` as one cell of a table.
///
/// An apostrophe goes before a first character that would start a spreadsheet formula or a
/// comment. Cells are quoted as in RFC 4180, but not between tabs, where `cut` and `awk` expect
/// no quoting: there an opening quote gets the apostrophe too.
pub(super) fn cell(text: &str, delimiter: char) -> String {
    let mut cell = plain(text).into_owned();
    let tabbed = delimiter == '\t';
    if cell.trim_start().starts_with(['=', '+', '-', '@', '#']) || tabbed && cell.starts_with('"') {
        cell.insert(0, '\'');
    }
    if !tabbed && cell.contains([delimiter, '"']) {
        cell = format!("\"{}\"", cell.replace('"', "\"\""));
    }
    cell
}

/// `text` as the content of an XML element.
pub(super) fn xml(text: &str) -> String {
    plain(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&apos;")
}

/// `text` as an ASN.1 VisibleString, with its quotes. That type holds printable ASCII alone, so
/// other characters become `#`, as in NCBI's own files.
pub(super) fn asn(text: &str) -> String {
    let visible = plain(text).replace(|c: char| !c.is_ascii(), "#");
    format!("\"{}\"", visible.replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_stays_one_inert_cell() {
        assert_eq!(cell("a\tb\r\nc, \"d\"", '\t'), "a b  c, \"d\"");
        assert_eq!(cell("a, \"d\"", ','), "\"a, \"\"d\"\"\"");
        assert_eq!(cell("=1+1", '\t'), "'=1+1");
        assert_eq!(cell("\t@SUM(A1,A2)", ','), "\"' @SUM(A1,A2)\"");
        assert_eq!(cell("\"open", '\t'), "'\"open");
        assert_eq!(cell("sp|P12345|X", '\t'), "sp|P12345|X");
    }

    #[test]
    fn markup_and_quotes_stay_text() {
        assert_eq!(xml("<a>\u{1}&'é'"), "&lt;a&gt; &amp;&apos;é&apos;");
        assert_eq!(asn("é \"a\"\n}"), "\"# \"\"a\"\" }\"");
    }
}
