use super::*;

impl Msa {
    /// The alignment of a test's literal rows, the first being the query. A space is uncovered.
    pub(crate) fn of_rows(rows: &[impl AsRef<str>]) -> Self {
        let mut msa = Self::new(Sequence::new(
            "row0".into(),
            crate::alphabet::encode(rows[0].as_ref()),
        ));
        let cell = |letter| Residue::from_letter(letter).map_or(Cell::UNCOVERED, Cell::of);
        for (number, row) in rows.iter().enumerate().skip(1) {
            let cells = row.as_ref().bytes().map(cell).collect();
            (msa.rows).push(Row::new(format!("row{number}"), cells, Vec::new()));
        }
        msa
    }
}

#[test]
fn stretches_are_found_wherever_they_start_and_end() {
    for (before, length, between) in (0..40 * 40 * 3).map(|it| (it % 40, it / 40 % 40, it / 1600)) {
        let (length, between) = (length + 1, 16 * between + 1);
        let row = " ".repeat(before) + &"-".repeat(length) + &" ".repeat(between) + "A";
        let (last, msa) = (row.len() - 1, Msa::of_rows(&["A".repeat(row.len()), row]));
        let expected = [before..before + length, last..last + 1];
        assert_eq!(msa.rows[1].stretches(), expected);
    }
}
