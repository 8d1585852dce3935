//! A `.phr` record: NCBI's `Blast-def-line-set`.

use super::ber::Value;
use crate::db::ids::defline::{Defline, ORDINAL_ID};
use crate::db::ids::seq_id::{SeqId, VARIANTS};
use crate::units::Ordinal;

fn text_of(structure: Value, place: u8) -> String {
    structure.field(place).map(Value::text).unwrap_or_default()
}

/// The value of a choice between a number and a string, or between two strings.
fn either(choice: Value) -> Option<String> {
    choice.variant().map(|(_, value)| value.text())
}

fn read_id(choice: Value) -> Option<SeqId> {
    let (variant, id) = choice.variant()?;
    let (tag, _) = *VARIANTS.get(usize::from(variant))?;
    Some(match tag {
        "lcl" => SeqId::Local(either(id)?),
        "gi" | "bbs" | "bbm" | "gim" => SeqId::Number {
            tag,
            number: id.field(0).unwrap_or(id).text(),
        },
        "gnl" => SeqId::General {
            db: text_of(id, 0),
            key: either(id.field(1)?)?,
        },
        "pat" => SeqId::Patent {
            country: text_of(id.field(1)?, 0),
            number: either(id.field(1)?.field(1)?)?,
            serial: text_of(id, 0),
        },
        "pdb" => SeqId::structure(
            text_of(id, 0),
            id.field(3).map(Value::text),
            id.field(1).and_then(Value::integer),
        ),
        _ => SeqId::text(tag, [0, 1, 2, 3].map(|place| text_of(id, place))),
    })
}

/// Parses the header record of sequence `ordinal`. `None` if the record is malformed.
pub(in crate::db) fn read_defline(mut record: &[u8], ordinal: Ordinal) -> Option<Defline> {
    let entries = Value::take(&mut record)?.children();
    let entries = entries.map(|entry| read_entry(entry, ordinal));
    Defline::merged(entries.collect::<Option<Vec<_>>>()?)
}

/// One `Blast-def-line`.
fn read_entry(entry: Value, ordinal: Ordinal) -> Option<Defline> {
    let ids: Vec<SeqId> = (entry.field(1)?.children().map(read_id)).collect::<Option<_>>()?;
    let mut defline = Defline::of_ids(&ids, &text_of(entry, 0))?;
    if defline.seq_id.starts_with(ORDINAL_ID) {
        defline = Defline::unparsed(&defline.title, ordinal);
    }
    let numbers = |place| {
        let list = entry.field(place).into_iter().flat_map(Value::children);
        list.filter_map(Value::integer).collect()
    };
    let taxid = entry.field(2).and_then(Value::integer);
    Some(Defline {
        taxid: taxid.filter(|&taxid| taxid != 0).or(defline.taxid),
        memberships: numbers(3),
        linked_taxids: numbers(4),
        ..defline
    })
}
