use super::*;

impl Msa {
    /// The alignment of a test's literal rows, the first being the query. A space is uncovered.
    pub(crate) fn of_rows(rows: &[impl AsRef<str>]) -> Self {
        let mut msa = Self::new(Sequence {
            title: "row0".into(),
            residues: crate::alphabet::encode(rows[0].as_ref()),
        });
        let cell = |letter| Residue::from_letter(letter).map_or(Cell::UNCOVERED, Cell::of);
        for (number, row) in rows.iter().enumerate().skip(1) {
            msa.rows.push(Row {
                title: format!("row{number}"),
                cells: row.as_ref().bytes().map(cell).collect(),
                insertions: Vec::new(),
            });
        }
        msa
    }
}
