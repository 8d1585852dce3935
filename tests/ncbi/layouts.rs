//! Readers as strict as those of the pipelines that consume each file.

const CODES: &str = "-ABCDEFGHIKLMNPQRSTVWXYZU*OJ";
pub const AMINO_ACIDS: &str = "ARNDCQEGHILKMFPSTWYV";

/// A query, and 20 numbers for each of its positions.
#[derive(Debug, PartialEq)]
pub struct Table {
    pub query: String,
    pub rows: Vec<Vec<f64>>,
}

impl Table {
    pub fn cells(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().flatten().copied()
    }

    /// How far each cell is from the same cell of another table of the same query.
    pub fn differences(&self, other: &Self) -> Vec<f64> {
        assert_eq!(self.query, other.query);
        self.cells()
            .zip(other.cells())
            .map(|(a, b)| (a - b).abs())
            .collect()
    }

    fn of_codes(query: String, values: &[f64]) -> Self {
        assert_eq!(values.len(), CODES.len() * query.len());
        let pick = |row: &[f64]| {
            AMINO_ACIDS
                .chars()
                .map(|a| row[CODES.find(a).unwrap()])
                .collect()
        };
        Self {
            query,
            rows: values.chunks(CODES.len()).map(pick).collect(),
        }
    }
}

fn number(field: &str) -> f64 {
    field
        .trim()
        .trim_end_matches(',')
        .parse()
        .unwrap_or_else(|_| panic!("{field:?}"))
}

/// The scores of an ASCII PSSM: three lines, rows of 44 fields, an empty line and the footer.
pub fn ascii_pssm(text: &str, footer_lines: usize) -> Table {
    let lines: Vec<_> = text.lines().collect();
    let end = lines.len() - footer_lines - 1;
    assert_eq!((lines[0], lines[end]), ("", ""));
    assert_eq!(lines[2].replace(' ', ""), AMINO_ACIDS.repeat(2));
    let mut table = Table {
        query: String::new(),
        rows: Vec::new(),
    };
    for line in &lines[3..end] {
        let fields: Vec<_> = line.split_whitespace().collect();
        assert_eq!(fields.len(), 44, "{line}");
        table.query += fields[1];
        table
            .rows
            .push(fields[2..22].iter().copied().map(number).collect());
    }
    table
}

/// The frequencies and scores of an ASN.1 checkpoint, found as PSIPRED's chkparse finds them.
pub fn asn_checkpoint(text: &str) -> (Table, Table) {
    let tokens: Vec<_> = text.split_whitespace().collect();
    assert_eq!(tokens[0], "PssmWithParameters");
    let mut rest = &tokens[..];
    let [length, hex, reals, scores] =
        ["numColumns", "ncbistdaa", "freqRatios", "scores"].map(|name| {
            rest = &rest[1 + rest.iter().position(|&token| token == name).unwrap()..];
            rest
        });
    let count = CODES.len() * number(length[0]) as usize;
    let hex = hex.concat();
    let hex = hex.split('\'').nth(1).unwrap();
    let letter = |at| {
        CODES
            .chars()
            .nth(usize::from_str_radix(&hex[at..at + 2], 16).unwrap())
            .unwrap()
    };
    let query: String = (0..hex.len()).step_by(2).map(letter).collect();
    let real = |tokens: &[&str]| number(tokens[1]) * number(tokens[2]).powf(number(tokens[3]));
    let reals: Vec<_> = reals[1..].chunks(5).take(count).map(real).collect();
    let scores: Vec<_> = scores[1..=count].iter().copied().map(number).collect();
    (
        Table::of_codes(query.clone(), &reals),
        Table::of_codes(query, &scores),
    )
}

/// The frequencies of blastpgp's checkpoint.
pub fn binary_checkpoint(bytes: &[u8]) -> Table {
    let (length, rest) = bytes.split_first_chunk().unwrap();
    let (query, numbers) = rest.split_at(i32::from_ne_bytes(*length) as usize);
    assert_eq!(numbers.len(), query.len() * 20 * 8);
    let row = |row: &[[u8; 8]]| row.iter().copied().map(f64::from_ne_bytes).collect();
    let rows = numbers.as_chunks().0.chunks(20).map(row).collect();
    Table {
        query: String::from_utf8(query.to_vec()).unwrap(),
        rows,
    }
}

/// The scores of an .mtx. DISOPRED counts its lines, and PSIPRED looks for the first `-32768 `.
pub fn mtx(text: &str) -> Table {
    let lines: Vec<_> = text.lines().collect();
    assert_eq!(lines.len(), number(lines[0]) as usize + 14);
    assert_eq!(
        lines.iter().position(|line| line.starts_with("-32768 ")),
        Some(14)
    );
    let values: Vec<_> = lines[14..]
        .iter()
        .flat_map(|line| line.split_whitespace())
        .map(number)
        .collect();
    Table::of_codes(lines[1].to_owned(), &values)
}

/// The number of alignments in a text report's last round. Like I-TASSER and Porter, it takes each
/// line by its distance from the score, and checks the query's letters against their positions.
pub fn count_alignments(report: &str, query: &str, [query_mark, target_mark]: [&str; 2]) -> usize {
    let lines: Vec<_> = report
        .rsplit("Results from round")
        .next()
        .unwrap()
        .lines()
        .collect();
    let scores: Vec<_> = (0..lines.len())
        .filter(|&at| lines[at].contains("Expect ="))
        .collect();
    for &at in &scores {
        assert!(lines[at + 1].starts_with(" Identities = ") && lines[at + 2].is_empty());
        assert!(lines[at + 3].starts_with(query_mark), "{}", lines[at + 3]);
        for block in lines[at + 3..]
            .chunks(4)
            .take_while(|block| block[0].starts_with(query_mark))
        {
            let [top, bottom] =
                [block[0], block[2]].map(|line| line.split_whitespace().collect::<Vec<_>>());
            let span = number(top[1]) as usize - 1..number(top[3]) as usize;
            assert_eq!(top[2].replace('-', ""), query[span]);
            assert_eq!(
                (bottom[0], bottom[2].len(), block[3]),
                (target_mark, top[2].len(), "")
            );
        }
    }
    scores.len()
}
