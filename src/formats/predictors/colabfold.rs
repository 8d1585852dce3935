//! ColabFold's one A3M file for a whole complex.

use std::io::{self, Write};

use crate::complex::{Complex, Entity};
use crate::formats::alignment::{a3m_letters, a3m_title};

/// ColabFold numbers the distinct chains from here.
const FIRST_NAME: usize = 101;

/// Writes the chains' lengths and copies, the paired rows, and then each chain's own rows.
pub(super) fn write(complex: &Complex, out: &mut dyn Write) -> io::Result<()> {
    let entities = &complex.entities;
    let each = |number: fn(&Entity) -> usize| {
        Vec::from_iter(entities.iter().map(|it| number(it).to_string())).join(",")
    };
    let (lengths, copies) = (each(|it| it.msa().width()), each(|it| it.chains.len()));
    writeln!(out, "#{lengths}\t{copies}")?;

    let title = |entity: usize, place: usize| match place {
        0 => (FIRST_NAME + entity).to_string(),
        _ => a3m_title(&entities[entity].msa().rows[place].title),
    };
    let queries = complex
        .is_heteromer()
        .then(|| vec![Some(0); entities.len()]);
    for pair in queries.iter().chain(&complex.pairs) {
        let titles = (pair.iter().enumerate())
            .map(|(entity, place)| place.map_or("DUMMY".into(), |place| title(entity, place)));
        writeln!(out, ">{}", Vec::from_iter(titles).join("\t"))?;
        for (msa, place) in entities.iter().map(Entity::msa).zip(pair) {
            let letters = place.map(|place| a3m_letters(&msa.rows[place]));
            write!(
                out,
                "{}",
                letters.unwrap_or_else(|| "-".repeat(msa.width()))
            )?;
        }
        writeln!(out)?;
    }

    let gaps = |others: &[Entity]| "-".repeat(others.iter().map(|it| it.msa().width()).sum());
    for (at, entity) in entities.iter().enumerate() {
        let (before, after) = (gaps(&entities[..at]), gaps(&entities[at + 1..]));
        for &place in &entity.unpaired {
            let letters = a3m_letters(&entity.msa().rows[place]);
            writeln!(out, ">{}\n{before}{letters}{after}", title(at, place))?;
        }
    }
    Ok(())
}
