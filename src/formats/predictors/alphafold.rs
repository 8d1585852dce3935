//! AlphaFold 3's JSON file.

use std::io::{self, Write};

use serde::Serialize;

use super::{chain_ids, paired_rows};
use crate::complex::Complex;
use crate::formats::alignment::{a3m_letters, a3m_title};
use crate::msa::Row;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Input<'a> {
    dialect: &'a str,
    version: u32,
    name: &'a str,
    model_seeds: [u32; 1],
    sequences: Vec<Molecule>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Molecule {
    Protein {
        id: Vec<String>,
        sequence: String,
        unpaired_msa: String,
        paired_msa: String,
        /// Without this empty list, AlphaFold would need databases to look for templates in.
        templates: [(); 0],
    },
}

pub(super) fn write(complex: &Complex, out: &mut dyn Write) -> io::Result<()> {
    let molecules = (0..complex.entities.len()).map(|entity| protein(complex, entity));
    let input = Input {
        dialect: "alphafold3",
        version: 1,
        name: &complex.name,
        model_seeds: [1],
        sequences: molecules.collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &input)?;
    writeln!(out)
}

/// AlphaFold pairs rows by the mnemonic in an id like UniProt's. Each pair gets a mnemonic of its
/// own, so that AlphaFold arrives at the same pairs, whatever the database's ids are.
fn protein(complex: &Complex, entity: usize) -> Molecule {
    let own = &complex.entities[entity];
    let rows = &own.msa().rows;
    let record = |start: &str, row: &Row| {
        format!(">{start}{}\n{}\n", a3m_title(&row.title), a3m_letters(row))
    };
    let paired = paired_rows(complex, entity).map(|(pair, place)| match pair {
        0 => record("query ", &rows[place]),
        _ => record(&format!("tr|PAIRED|PAIR_{pair:04} "), &rows[place]),
    });
    Molecule::Protein {
        id: chain_ids(own),
        sequence: a3m_letters(&rows[0]),
        unpaired_msa: (own.unpaired.iter().map(|&place| record("", &rows[place]))).collect(),
        paired_msa: paired.collect(),
        templates: [],
    }
}
