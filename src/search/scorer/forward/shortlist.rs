//! Which candidates are worth a sum over alignments, when there are thousands.

use super::model::FILTER_UNIT;
use crate::align::ByteScore;
use crate::db::Database;
use crate::search::filter::Candidate;
use crate::search::scorer::Shortlist;
use crate::search::settings::Reporting;

/// From this filter score up, a candidate is a strong one.
const PROMISING: ByteScore = ByteScore(200);

/// Members are scored only until the weak candidates number the depth divided by this.
const MEMBERS_SHARE: usize = 10;

/// All strong candidates, and the best `depth` weak ones. A weak member adds little to a profile
/// that has its representative, so representatives go first. The report gets the best of the rest.
pub(super) fn diverse(
    candidates: &[Candidate],
    database: &Database,
    depth: usize,
    reporting: Reporting,
) -> Shortlist {
    let (mut eligible, weak): (Vec<Candidate>, Vec<_>) =
        candidates.iter().partition(|it| it.score >= PROMISING);
    let merit = |it: &Candidate| {
        f64::from(it.score.0) - FILTER_UNIT * (database.residues(it.ordinal).len() as f64).ln()
    };
    let mut weak: Vec<_> = weak.into_iter().map(|it| (merit(&it), it)).collect();
    weak.sort_by(|a, b| b.0.total_cmp(&a.0));

    let representatives = weak.iter().filter(|(_, it)| !it.is_member).count();
    let (mut room_for_representatives, mut room_for_members) = (
        depth,
        (depth / MEMBERS_SHARE).saturating_sub(representatives),
    );
    let (reported, mut extra) = (
        reporting.working_list().saturating_sub(eligible.len()),
        Vec::new(),
    );
    for (rank, (_, candidate)) in weak.into_iter().enumerate() {
        let room = if candidate.is_member {
            &mut room_for_members
        } else {
            &mut room_for_representatives
        };
        if *room > 0 {
            *room -= 1;
            eligible.push(candidate);
        } else if rank < reported {
            extra.push(candidate);
        }
    }
    Shortlist { eligible, extra }
}
