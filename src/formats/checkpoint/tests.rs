use super::*;
use crate::alphabet::{BACKGROUND, encode};
use crate::search::Method;
use crate::sequence::Sequence;
use crate::stats::Scoring;

fn example() -> Checkpoint {
    let mut profile = Profile::of_query(Sequence {
        title: "q é".into(),
        residues: encode("MU*"),
    });
    let mut target = BACKGROUND;
    (target[0], target[1]) = (5e-324, 0.1 + 0.2);
    profile.columns[0].target = Some(target);
    Checkpoint::of_profile(profile, Settings::new(Scoring::default(), Method::Forward))
}

fn bytes(checkpoint: &Checkpoint) -> Vec<u8> {
    let mut bytes = Vec::new();
    checkpoint.write(&mut bytes).unwrap();
    bytes
}

fn read(bytes: &[u8]) -> Result<Checkpoint> {
    Checkpoint::read(Text::from_bytes("c", bytes.to_vec())?)
}

#[test]
fn every_value_comes_back_exactly() {
    assert_eq!(read(&bytes(&example())).unwrap(), example());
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
    assert_eq!(Checkpoint::from_body(&cbor(&body)).unwrap(), example());
}

#[test]
fn impossible_values_are_refused_despite_a_right_checksum() {
    let changes: [fn(&mut Checkpoint); 7] = [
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
    assert!(Checkpoint::from_body(body).is_err());
}
