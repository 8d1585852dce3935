use super::*;
use crate::alphabet::{BACKGROUND, encode};
use crate::profile::mixture::Mixture;
use crate::profile::{
    EntropyRule, FrequencyProfile, ObservationMethod, Origin, Pseudocounts, Subfamilies, Weights,
};
use crate::sequence::Sequence;
use crate::settings::{MethodSettings, Part, SearchSettings};
use crate::stats::{CompositionMode, Scoring};
use crate::units::EValue;

fn example() -> CheckpointData {
    let mut profile = FrequencyProfile::of_query(Sequence::new("q é".into(), encode("MU*")));
    let mut target = BACKGROUND;
    (target[0], target[1]) = (5e-324, 0.1 + 0.2);
    profile.columns[0].target = Some(target);
    (profile.tentative, profile.doubt) = (Some(profile.columns.clone()), Some(EValue(1e-4)));
    CheckpointData::of_profile(
        profile,
        SearchSettings::new(Scoring::default(), MethodSettings::Forward),
    )
}

fn bytes(checkpoint: &CheckpointData) -> Vec<u8> {
    let mut bytes = Vec::new();
    checkpoint.write(&mut bytes).unwrap();
    bytes
}

fn read(bytes: &[u8]) -> Result<CheckpointData> {
    CheckpointData::read(Text::from_bytes("c", bytes.to_vec())?)
}

#[test]
fn every_value_comes_back_exactly() {
    assert_eq!(read(&bytes(&example())).unwrap(), example());
}

#[test]
fn version_1_files_are_rewritten_byte_for_byte() {
    for name in [
        "v1.ckpt",
        "v1-forward.ckpt",
        "v1-exported.ckpt",
        "v1-blended.ckpt",
        "v1-two-rounds.ckpt",
    ] {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/formats");
        let file = std::fs::read(format!("{folder}/{name}")).unwrap();
        let checkpoint = read(&file).unwrap();
        assert!(bytes(&checkpoint) == file, "{name}");
        let start = FrequencyProfile::of_query(checkpoint.state.profile.query);
        assert_eq!(checkpoint.start, Some(start.digest()), "{name}");
    }
}

/// Checks that `checkpoint` reads back unchanged, and gives what it stores at `path`, as JSON.
fn stored(checkpoint: &CheckpointData, path: &str) -> String {
    assert_eq!(&read(&bytes(checkpoint)).unwrap(), checkpoint);
    let body = serde_json::to_value(checkpoint).unwrap();
    body.pointer(path).unwrap().to_string()
}

#[test]
fn every_pseudocount_method_keeps_its_version_1_spelling() {
    use Pseudocounts as P;
    for (method, start) in [
        (P::Psiblast, r#""Psiblast""#),
        (P::Constant { count: 2.0 }, r#"{"Constant":{"count":2.0}}"#),
        (
            P::Entropy(EntropyRule::PAPER),
            r#"{"Entropy":{"exponent":0.8,"initial":5.5,"scale":0.061}}"#,
        ),
        (P::Mdl { initial: 2.0 }, r#"{"Mdl":{"initial":2.0}}"#),
        (P::OddsRatio, r#""OddsRatio""#),
        (P::AverageScore, r#""AverageScore""#),
        (P::AverageOdds, r#""AverageOdds""#),
        (
            P::Background { count: None },
            r#"{"Background":{"count":null}}"#,
        ),
        (
            P::Substitution { count: Some(2.0) },
            r#"{"Substitution":{"count":2.0}}"#,
        ),
        (
            P::PositionBased { per_residue: 2.0 },
            r#"{"PositionBased":{"per_residue":2.0}}"#,
        ),
        (P::Psic { count: 2.0 }, r#"{"Psic":{"count":2.0}}"#),
        (
            P::Dirichlet(Mixture::bundled()),
            r#"{"Dirichlet":{"components":[{"alphas":["#,
        ),
        (
            P::Blended(Mixture::bundled()),
            r#"{"Blended":{"components":[{"alphas":["#,
        ),
    ] {
        let mut checkpoint = example();
        checkpoint.settings.recipe.pseudocounts = method;
        let stored = stored(&checkpoint, "/settings/recipe/pseudocounts");
        assert!(stored.starts_with(start), "{stored}");
    }
}

#[test]
fn every_other_choice_keeps_its_version_1_spelling() {
    let mut checkpoint = example();
    let given = Subfamilies::Given([("a".into(), "x".into())].into());
    for (weights, json) in [
        (Weights::Blocks, r#""Blocks""#),
        (Weights::Global, r#""Global""#),
        (Weights::None, r#""None""#),
        (Weights::Psic(given), r#"{"Psic":{"Given":{"a":"x"}}}"#),
        (
            Weights::Psic(Subfamilies::Automatic),
            r#"{"Psic":"Automatic"}"#,
        ),
    ] {
        checkpoint.settings.recipe.weights = weights;
        assert_eq!(stored(&checkpoint, "/settings/recipe/weights"), json);
    }
    for (observations, json) in [
        (ObservationMethod::Inverse, r#""Inverse""#),
        (ObservationMethod::Distinct, r#""Distinct""#),
        (ObservationMethod::Rows, r#""Rows""#),
        (ObservationMethod::Psic, r#""Psic""#),
    ] {
        checkpoint.settings.recipe.observations = observations;
        assert_eq!(stored(&checkpoint, "/settings/recipe/observations"), json);
    }
    for (mode, json) in [
        (CompositionMode::Off, r#""Off""#),
        (CompositionMode::Scale, r#""Scale""#),
        (CompositionMode::Conditional, r#""Conditional""#),
        (CompositionMode::Universal, r#""Universal""#),
    ] {
        checkpoint.settings.method = MethodSettings::Psiblast(mode);
        assert_eq!(stored(&checkpoint, "/settings/method/Psiblast"), json);
    }
    for (origin, json) in [
        (Origin::Query, r#""Query""#),
        (Origin::Alignment, r#""Alignment""#),
        (Origin::Imported, r#""Imported""#),
    ] {
        checkpoint.state.profile.origin = origin;
        assert_eq!(stored(&checkpoint, "/state/profile/origin"), json);
    }
    checkpoint.settings.without = [
        Part::Ends,
        Part::Composition,
        Part::LowComplexity,
        Part::Neighbours,
        Part::ColumnGaps,
        Part::Posterior,
        Part::Guard,
        Part::Softening,
        Part::Rescoring,
        Part::Tags,
    ]
    .into();
    assert_eq!(
        stored(&checkpoint, "/settings/without"),
        r#"["Ends","Composition","LowComplexity","Neighbours","ColumnGaps","Posterior","Guard","Softening","Rescoring","Tags"]"#
    );
}

#[test]
fn any_cut_or_flipped_bit_is_noticed() {
    let whole = bytes(&example());
    for place in (0..64).chain((64..whole.len()).step_by(97)) {
        assert!(read(&whole[..place]).is_err(), "cut at {place}");
        for bit in 0..8 {
            let mut flipped = whole.clone();
            flipped[place] ^= 1 << bit;
            assert!(read(&flipped).is_err(), "bit {bit} of byte {place}");
        }
    }
}

#[test]
fn fields_from_a_later_release_are_passed_over() {
    let mut body = ciborium::Value::serialized(&example()).unwrap();
    let fields = body.as_map_mut().unwrap();
    fields.insert(0, ("novelty".into(), 7.into()));
    assert_eq!(CheckpointData::from_body(&cbor(&body)).unwrap(), example());
}

#[test]
fn impossible_values_are_refused_despite_a_right_checksum() {
    let changes: [fn(&mut CheckpointData); 9] = [
        |c| c.state.profile.tentative = Some(Vec::new()),
        |c| c.state.profile.doubt = Some(EValue(f64::NAN)),
        |c| c.state.profile.columns.truncate(2),
        |c| c.state.profile.query.residues = encode("M-W"),
        |c| c.state.profile.columns[1].target = Some([f64::NAN; 20]),
        |c| c.state.profile.columns[1].target = Some([0.0; 20]),
        |c| c.settings.scoring.matrix.scores.truncate(20),
        |c| c.settings.scoring.gaps.as_mut().unwrap().extend = 0,
        |c| c.settings.scoring.karlin.lambda = 0.0,
    ];
    for change in changes {
        let mut checkpoint = example();
        change(&mut checkpoint);
        let error = read(&bytes(&checkpoint)).unwrap_err().to_string();
        assert!(error.starts_with("c: the checkpoint is invalid"), "{error}");
    }
}

#[test]
fn a_claimed_length_allocates_nothing() {
    // {"state": {"history": an array of 2^60 items, and none follows.
    let body = b"\xa1\x65state\xa1\x67history\x9b\x10\0\0\0\0\0\0\0";
    assert!(CheckpointData::from_body(body).is_err());
}
