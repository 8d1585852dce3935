//! The choice of a layout, by name or by NCBI's number.

use std::str::FromStr;

use super::anchored::Anchoring;
use super::columns::{Column, STANDARD};
use super::table::Table;
use super::text::View;

/// A report's layout.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Format {
    Text(View),
    Table(Table),
    Xml,
    Json,
    Gff3,
}

/// Each layout's name, and its number in psiblast's `-outfmt`.
const LAYOUTS: [(&str, &str, Format); 10] = {
    const fn anchored(flat: bool, dots: bool) -> Format {
        Format::Text(View::Anchored(Anchoring { flat, dots }))
    }
    const fn table(delimiter: char, comments: bool) -> Format {
        Format::Table(Table::new(delimiter, comments))
    }
    [
        ("pairwise", "0", Format::PAIRWISE),
        ("anchored-dots", "1", anchored(false, true)),
        ("anchored", "2", anchored(false, false)),
        ("flat-dots", "3", anchored(true, true)),
        ("flat", "4", anchored(true, false)),
        ("xml", "5", Format::Xml),
        ("table", "6", table('\t', false)),
        ("commented", "7", table('\t', true)),
        ("csv", "10", table(',', false)),
        ("json", "15", Format::Json),
    ]
};

/// The table of assignments, which psiblast lacks, and its usual columns.
const DOMAINS: (&str, &str) = (
    "domains",
    "qaccver qstart qend saccver sstart send slen evalue stitle",
);

impl Format {
    pub(crate) const PAIRWISE: Self = Self::Text(View::Pairwise);

    /// The row that names a plain table's columns by their keywords. Other layouts have none.
    pub(crate) fn header(&self) -> Option<String> {
        match self {
            Self::Table(table) if !table.comments => {
                let keywords: Vec<_> = table.columns.iter().map(|it| it.keyword).collect();
                Some(keywords.join(&table.delimiter.to_string()))
            }
            _ => None,
        }
    }
}

#[cfg(feature = "cli")]
impl Format {
    /// What a `--format` flag takes.
    pub(crate) const HELP: &str = "table, commented, csv, pairwise, anchored, anchored-dots, flat, \
        flat-dots, xml, json, or psiblast's number for one of them. domains is a table of the best hit for \
        each stretch of the query, and gff3 has the same as features. domains and the first three take columns, as in 'table qseqid sseqid evalue' or 'csv std round stitle'";

    /// Whether the report states how many alignments were found, and so needs more than it shows.
    pub(crate) fn counts_alignments(&self) -> bool {
        matches!(self, Self::Table(table) if table.comments)
    }

    /// Whether it prints the names of taxa.
    pub(crate) fn names_taxa(&self) -> bool {
        ["ssciname", "sscinames", "slineage"]
            .iter()
            .any(|it| self.has_column(it))
    }

    pub(crate) fn has_column(&self, keyword: &str) -> bool {
        matches!(self, Self::Table(table) if table.columns.iter().any(|it| it.keyword == keyword))
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let (layout, options) = text.split_once([' ', '\t', ',']).unwrap_or((text, ""));
        if layout == DOMAINS.0 {
            let table = Table {
                is_of_domains: true,
                ..Table::new('\t', false)
            };
            return customised(table, options, DOMAINS.1).map(Self::Table);
        }
        let known = LAYOUTS
            .into_iter()
            .find(|&(name, number, _)| layout == name || layout == number);
        let own = (layout == "gff3").then_some(Self::Gff3);
        match known.map(|(_, _, format)| format).or(own) {
            Some(Self::Table(table)) => customised(table, options, "std").map(Self::Table),
            Some(format) if options.is_empty() => Ok(format),
            Some(_) => Err(format!("format {layout} has no columns to choose")),
            None => {
                let choices = LAYOUTS.map(|(name, number, _)| format!("{number} ({name})"));
                Err(format!(
                    "format `{layout}` is not supported; choose {}, domains or gff3",
                    choices.join(", ")
                ))
            }
        }
    }
}

fn customised(mut table: Table, options: &str, usual: &str) -> Result<Table, String> {
    for option in options.split_whitespace() {
        if let Some(delimiter) = option.strip_prefix("delim=") {
            table.delimiter = (delimiter.parse().ok())
                .filter(|&c: &char| c.is_ascii_punctuation() && !"\"'.+-*/".contains(c))
                .ok_or_else(|| format!("`{delimiter}` cannot separate columns; try , ; | or @"))?;
            continue;
        }
        for name in option.split(',').filter(|name| !name.is_empty()) {
            let columns = if name == "std" {
                &STANDARD[..]
            } else {
                &[name.parse::<Column>()?]
            };
            for &column in columns {
                // NCBI prints a column once, however often it is named.
                if !table.columns.contains(&column) {
                    table.columns.push(column);
                }
            }
        }
    }
    if table.columns.is_empty() {
        return customised(table, usual, usual);
    }
    Ok(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Format, String> {
        text.parse()
    }

    #[test]
    fn names_and_numbers_choose_the_same_columns() {
        let standard = Ok(Format::Table(Table {
            columns: STANDARD.to_vec(),
            ..Table::new('\t', false)
        }));
        assert_eq!(parse("6"), standard);
        assert_eq!(parse(" table std evalue"), standard);
        assert_eq!(
            parse("csv,qseqid,btop").unwrap(),
            parse("6 delim=, qseqid btop").unwrap()
        );
    }

    #[test]
    fn what_is_unsupported_is_refused_by_name() {
        for (text, cause) in [
            ("11", "`11`"),
            ("6 scomnames", "`scomnames`"),
            ("5 evalue", "no columns"),
            ("10 delim=.", "`.`"),
        ] {
            assert!(parse(text).unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn the_help_names_every_layout() {
        assert!(
            LAYOUTS
                .iter()
                .all(|(name, ..)| Format::HELP.contains(&format!("{name},")))
        );
    }
}
