//! Expression tags and linkers, which constructs share without being related.

use std::ops::Range;

use crate::alphabet::{Residue, spell};

/// Occurrences that overlap or touch make one stretch, so a longer run of histidines or a vector's leader
/// needs no entry of its own.
const TAGS: &[&str] = &[
    // Polyhistidine, with what the common vectors put beside it.
    "HHHHHH",
    "MGSSHHHHHH",
    "MGSDKIHHHHHH",
    "MRGSHHHHHHGS",
    "MGSSHHHHHHSQDP",
    "HHHHHHSSG",
    "HHHHHHSSGLVPRGSH",
    "HHHHHHSSGVDLGTENLYFQS",
    "HHHHHHSSGRENLYFQG",
    "HHHHHHSSGHIEGRH",
    "HHHHHHLESTSLYKKAG",
    "LEHHHHHH",
    "KLAAALEHHHHHH",
    // The sites of thrombin, TEV protease and 3C protease.
    "LVPRGS",
    "ENLYFQG",
    "ENLYFQS",
    "LEVLFQGP",
    // FLAG, Strep, Myc, HA, V5, T7 and Avi.
    "DYKDDDDK",
    "WSHPQFEK",
    "EQKLISEEDL",
    "YPYDVPDYA",
    "GKPIPNPLLGLDST",
    "MASMTGGQQMG",
    "GLNDIFEAQKIEWHE",
    // Flexible linkers, and the two ends of constructs for cell-free expression.
    "GGGGSGGGGS",
    "GGGSGGGS",
    "GGSGGSGG",
    "GSSGSSG",
    "SGPSSG",
];

/// Where a sequence has tags. The stretches may overlap.
pub(super) fn find(residues: &[Residue]) -> Vec<Range<usize>> {
    let letters = spell(residues);
    let at = |start: usize| {
        let tags = TAGS
            .iter()
            .filter(|tag| letters[start..].starts_with(**tag));
        Some(start..start + tags.map(|tag| tag.len()).max()?)
    };
    (0..letters.len()).filter_map(at).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alphabet::encode;

    fn without_tags(letters: &str) -> String {
        let mut residues = encode(letters);
        for tag in find(&residues) {
            residues[tag].fill(Residue::X);
        }
        spell(&residues).replace('X', "")
    }

    #[test]
    fn a_whole_leader_and_a_run_of_any_length_are_found() {
        assert_eq!(without_tags("MGSSHHHHHHSSGLVPRGSHMQIFVK"), "MQIFVK");
        assert_eq!(without_tags("MQIFVKLEHHHHHHHHHH"), "MQIFVK");
        assert_eq!(without_tags("GSSGSSGMQIFVKSGPSSG"), "MQIFVK");
        assert_eq!(without_tags("MQHHHIFGSSGVK"), "MQHHHIFGSSGVK");
    }
}
