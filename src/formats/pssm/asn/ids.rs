//! The `Seq-id`s of a checkpoint's query, in ASN.1 text.

use std::collections::HashMap;

use super::parser::{Parser, Token};
use crate::db::seq_id::{SeqId, VARIANTS};
use crate::error::Result;
use crate::formats::escape;

/// The plain values within one id, by the names of their fields. Every field has its own name.
type Leaves = HashMap<String, String>;

/// Reads `{ gi 9, swissprot { ... } }`. A kind of id that is not known is passed over.
pub(super) fn read(parser: &mut Parser) -> Result<Vec<SeqId>> {
    let mut ids = Vec::new();
    parser.fields(|parser, variant| {
        if let Some(&(tag, _)) = VARIANTS.iter().find(|(_, name)| *name == variant) {
            let mut leaves = Leaves::new();
            read_leaves(parser, "value", &mut leaves)?;
            ids.extend(id_of_leaves(tag, leaves));
        }
        Ok(())
    })?;
    Ok(ids)
}

/// The parser limits the depth of this recursion.
fn read_leaves(parser: &mut Parser, name: &str, leaves: &mut Leaves) -> Result<()> {
    loop {
        match parser.peek()? {
            Token::Open => return parser.fields(|parser, name| read_leaves(parser, name, leaves)),
            Token::Close | Token::Comma => return Ok(()),
            // In a choice, such as `tag id 5`, the value comes last and so replaces the variant.
            _ => {
                if let Token::Word(text) | Token::Quoted(text) = parser.next()? {
                    leaves.insert(name.to_owned(), text);
                }
            }
        }
    }
}

fn id_of_leaves(tag: &'static str, mut leaves: Leaves) -> Option<SeqId> {
    let mut take = |name: &str| leaves.remove(name);
    Some(match tag {
        "lcl" => SeqId::Local(take("value")?),
        "gi" | "bbs" | "bbm" | "gim" => SeqId::Number {
            tag,
            number: take("id").or(take("value"))?,
        },
        "gnl" => SeqId::General {
            db: take("db")?,
            key: take("tag")?,
        },
        "pat" => SeqId::Patent {
            country: take("country")?,
            number: take("id")?,
            serial: take("seqid")?,
        },
        "pdb" => SeqId::structure(
            take("mol")?,
            take("chain-id"),
            take("chain").and_then(|code| code.parse().ok()),
        ),
        _ => {
            let fields = ["name", "accession", "release", "version"];
            SeqId::text(tag, fields.map(|name| take(name).unwrap_or_default()))
        }
    })
}

/// One id on one line.
pub(super) fn spell(id: &SeqId) -> String {
    let variant = |tag: &str| {
        VARIANTS
            .iter()
            .find(|it| it.0 == tag)
            .map_or("swissprot", |it| it.1)
    };
    let string = |name: &str, text: &str| format!("{name} {}", escape::asn(text));
    match id {
        SeqId::Local(name) => string("local str", name),
        SeqId::Number { tag: "gim", number } => format!("giim {{ id {number} }}"),
        SeqId::Number { tag, number } => format!("{} {number}", variant(tag)),
        SeqId::General { db, key } => {
            let key = match key.parse::<i32>() {
                Ok(number) if number.to_string() == *key => format!("id {number}"),
                _ => string("str", key),
            };
            format!("general {{ {}, tag {key} }}", string("db", db))
        }
        SeqId::Patent {
            country,
            number,
            serial,
        } => {
            let (country, number) = (string("country", country), string("id number", number));
            format!("patent {{ seqid {serial}, cit {{ {country}, {number} }} }}")
        }
        SeqId::Structure { molecule, chain } if chain.is_empty() => {
            format!("pdb {{ {} }}", string("mol", molecule))
        }
        SeqId::Structure { molecule, chain } => {
            let (molecule, chain) = (string("mol", molecule), string("chain-id", chain));
            format!("pdb {{ {molecule}, {chain} }}")
        }
        SeqId::Text {
            tag,
            accession,
            version,
            name,
        } => {
            let release = if *tag == "tr" { "unreviewed" } else { "" };
            let strings = [
                ("name", &**name),
                ("accession", accession),
                ("release", release),
            ];
            let strings = strings.into_iter().filter(|(_, text)| !text.is_empty());
            let mut fields: Vec<_> = strings.map(|(name, text)| string(name, text)).collect();
            fields.extend((!version.is_empty()).then(|| format!("version {version}")));
            format!("{} {{ {} }}", variant(tag), fields.join(", "))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::Text;

    fn ids(text: &str) -> Vec<SeqId> {
        read(&mut Parser::new(
            Text::from_bytes("ids", text.into()).unwrap(),
        ))
        .unwrap()
    }

    #[test]
    fn the_ids_of_ncbis_files_are_read() {
        for (text, spelled) in [
            (
                r#"{ swissprot { name "TEST_HUMAN", accession "P99999", release "reviewed", version 1 } }"#,
                "sp|P99999.1|TEST_HUMAN",
            ),
            (
                r#"{ general { db "CDD", tag id 238001 } }"#,
                "gnl|CDD|238001",
            ),
            (
                r#"{ gi 21, pdb { mol "2XYZ", chain 65, rel std { year 2007 } }, future { a 1 } }"#,
                "gi|21|pdb|2XYZ|A",
            ),
        ] {
            assert_eq!(SeqId::joined(&ids(text)), spelled);
        }
    }

    #[test]
    fn what_is_written_is_read_back() {
        let all =
            SeqId::parse("gi|1|gim|2|tr|A0A024R161.3|N|pir||S1|pat|US|51|7|gnl|d|007|pdb|1ABC|AA");
        let spelled: Vec<_> = all.iter().map(spell).collect();
        assert_eq!(all.len(), 7);
        assert_eq!(ids(&format!("{{ {} }}", spelled.join(", "))), all);
    }
}
