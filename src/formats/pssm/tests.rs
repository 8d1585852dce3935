//! The readers, on small profiles in every form and state of repair.

use super::Scored;
use crate::alphabet::{BACKGROUND, encode, spell};
use crate::error::Result;
use crate::files::Text;
use crate::formats::alignment::Master;
use crate::formats::load::Start;
use crate::matrix::Matrix;
use crate::profile::{Column, FrequencyProfile, Origin, Recipe};
use crate::sequence::Sequence;
use crate::stats::Scoring;

fn load(bytes: impl Into<Vec<u8>>) -> Result<FrequencyProfile> {
    let matrix = Matrix::blosum62();
    let start = Start::read(
        Text::from_bytes("file", bytes.into())?,
        Master::First,
        &matrix,
    )?;
    Ok(start.into_profile(&matrix, &Recipe::psiblast()))
}

#[track_caller]
fn assert_refused(bytes: impl Into<Vec<u8>>, cause: &str) {
    let error = load(bytes).unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

/// A checkpoint of the query AW with these fields beside its query.
fn checkpoint(fields: &str) -> String {
    let query = r#"query seq { id { local id 7, general { db "CDD", tag id 1 } },
        descr { user { data { { label str "title", data int 1 } } }, title "two ""w
ords""" }, inst { repr raw, mol aa, length 2, seq-data ncbieaa "AW" } }"#;
    format!(
        "PssmWithParameters::={{ pssm {{ numRows 28, -- note -- numColumns 2, {query}, {fields} }} }}"
    )
}

/// 56 values, all 0 but those given by place.
fn table(values: &[(usize, &str)]) -> String {
    let mut table = ["0"; 56];
    values
        .iter()
        .for_each(|&(place, value)| table[place] = value);
    format!("{{ {} }}", table.join(", "))
}

#[test]
fn asn_may_be_by_row_with_plain_decimals_and_unknown_fields() {
    // A has code 1 and W has code 20.
    let by_column = table(&[(1, "{ 75, 10, -2 }"), (28 + 20, "0.5")]);
    let by_row = table(&[(2, "0.75"), (2 * 20 + 1, "5e-1")]);
    let profile = load(checkpoint(&format!(
        "intermediateData {{ freqRatios {by_column} }}"
    )))
    .unwrap();
    assert_eq!(
        (&*profile.query.title, &*spell(&profile.query.residues)),
        ("gnl|CDD|1 two \"words\"", "AW")
    );
    assert_eq!(
        (
            profile.columns[0].target.unwrap()[0],
            profile.columns[1].target.unwrap()[17]
        ),
        (0.75, 0.5)
    );
    let fields =
        format!("byRow TRUE, intermediateData {{ sigma {{ 1, 2 }}, freqRatios {by_row} }}");
    assert_eq!(load(checkpoint(&fields)).unwrap(), profile);
}

#[test]
fn asn_scores_are_divided_by_their_scaling_factor() {
    let fields = format!(
        "finalData {{ scores {}, scalingFactor 100 }}",
        table(&[(1, "400")])
    );
    let target = load(checkpoint(&fields)).unwrap().columns[0]
        .target
        .unwrap();
    assert!((target[0] / BACKGROUND[0] - (4.0 * 0.317606_f64).exp()).abs() < 1e-4);
}

#[test]
fn bad_asn_is_refused_with_its_cause() {
    let ratios = |value| {
        checkpoint(&format!(
            "intermediateData {{ freqRatios {} }}",
            table(&[(1, value)])
        ))
    };
    let good = ratios("0.5");
    assert_refused(
        checkpoint(&format!("x {}", "{ ".repeat(100_000))),
        "nested over 64 deep",
    );
    assert_refused(checkpoint("byRow FALSE"), "neither freqRatios nor scores");
    assert_refused(checkpoint("isProtein FALSE"), "nucleotides");
    assert_refused(
        checkpoint("finalData { scores { 1, 2 } }"),
        "scores has 2 values, not 56",
    );
    assert_refused(
        good.replace("numColumns 2", "numColumns 4000000000000"),
        "numColumns is not",
    );
    assert_refused(good.replace("numRows 28", "numRows 0"), "numRows");
    assert_refused(
        good.replace("ncbieaa \"AW\"", "ncbistdaa '01FF'H"),
        "no amino acid",
    );
    assert_refused(good.repeat(2), "one profile");
    assert_refused(
        &good[..good.len() - 1],
        "file:3: the checkpoint is cut short",
    );
    assert_refused(ratios("-0.5"), "position 1 has frequencies out of range");
    assert_refused(ratios("{ 1, 10, 999 }"), "is not a number");
    assert_refused(*b"\x30\x80\xa0\x80\x30\x80", "binary ASN.1");
}

const LETTERS: &str = "   A  R  N  D  C  Q  E  G  H  I  L  K  M  F  P  S  T  W  Y  V\n";
const FUSED: &str = "    1 W   -8 -3 -9-10 -8 -7 -8 -8 -2 -8 -7 -8 -7 -2 -9 -8 -8 13 -2 -8\n";

#[test]
fn ascii_cells_may_touch() {
    let target = load(format!("{LETTERS}{FUSED}")).unwrap().columns[0]
        .target
        .unwrap();
    assert!(((target[3] / BACKGROUND[3]).ln() / 0.317606 + 10.0).abs() < 1e-4);
}

#[test]
fn bad_ascii_is_refused_at_its_line() {
    assert_refused(LETTERS, "no positions");
    assert_refused(
        format!("{LETTERS}{FUSED}{FUSED}"),
        "file:3: expected the row of position 2",
    );
    assert_refused(
        format!("{LETTERS}{}", &FUSED[..30]),
        "file:2: a row has 20 or 42 numbers",
    );
    assert_refused(
        format!("{LETTERS}{}", FUSED.replace("13", "20")),
        "out of range",
    );
}

#[test]
fn a_binary_length_must_fit_the_file() {
    assert_refused(*b"\xa0\x86\x01\x00MKV", "cut short");
}

/// Whatever survives the damage must also be fit to score.
#[test]
fn no_damage_panics() {
    let query = Sequence::new("id title".into(), encode("AX"));
    let columns = vec![
        Column {
            target: Some(BACKGROUND),
            ..Column::default()
        },
        Column::default(),
    ];
    let (profile, scoring) = (
        FrequencyProfile::new(query, columns, Origin::Alignment),
        Scoring::default(),
    );
    let scored = Scored::new(&profile, &scoring);
    let mut files = [const { Vec::new() }; 3];
    let details = super::asn::Details {
        id: "id",
        pseudocount: 0,
        evidence: false,
    };
    super::asn::write(&scored, details, &mut files[0]).unwrap();
    super::ascii::write(
        &scored,
        super::ascii::Cells::Spaced,
        super::ascii::Footer::Own,
        &mut files[1],
    )
    .unwrap();
    super::chk::write(&profile, &mut files[2]).unwrap();

    for file in files {
        assert_eq!(
            load(&file[..]).unwrap().query.residues,
            profile.query.residues
        );
        for (at, byte) in (0..file.len())
            .step_by(3)
            .zip(b"9{}\"'-\n\xff,".iter().cycle())
        {
            let mut changed = file.clone();
            changed[at] = *byte;
            for profile in [load(changed), load(&file[..at])].into_iter().flatten() {
                assert_eq!(
                    Scored::new(&profile, &scoring).pssm.scores.len(),
                    profile.columns.len()
                );
            }
        }
    }
}
