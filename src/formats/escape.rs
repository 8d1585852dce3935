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

/// `text` as the id of a sequence in GFF3.
pub(super) fn gff_id(text: &str) -> String {
    percent_encoded(text, |c| {
        !c.is_ascii_alphanumeric() && !".:^*$@!+_?-|".contains(c)
    })
}

/// `text` as the value of an attribute in GFF3.
pub(super) fn gff_value(text: &str) -> String {
    percent_encoded(text, |c| is_unprintable(c) || ";=&,%".contains(c))
}

fn percent_encoded(text: &str, is_reserved: impl Fn(char) -> bool) -> String {
    let spell = |c: char| match is_reserved(c) {
        true => String::from_iter(c.to_string().bytes().map(|byte| format!("%{byte:02X}"))),
        false => c.to_string(),
    };
    text.chars().map(spell).collect()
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
        assert_eq!(gff_id(">a|é 1"), "%3Ea|%C3%A9%201");
        assert_eq!(gff_value("a;b=c,\t5% é"), "a%3Bb%3Dc%2C%095%25 é");
        assert_eq!(asn("é \"a\"\n}"), "\"# \"\"a\"\" }\"");
    }
}
