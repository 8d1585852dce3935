//! Domains that have others inside them.
//!
//! An alignment cannot bridge a whole domain. It stops there, or runs on into it, and what follows
//! may be too short to be found alone. So a host is aligned again, with its inserts cut out of the query.

use std::ops::Range;

use super::aligner::Anchor;
use super::sequences::SequenceModel;
use super::store::Library;
use super::tuning::{BEYOND_INSERT, LINKER, WHOLE};
use crate::align::{Alignment, Point, lies_mostly_in, overlap};
use crate::alphabet::Residue;
use crate::method::forward::CLEAR;
use crate::search::{Hit, Hsp};
use crate::units::Ordinal;

/// Aligns each host among `hits` again. Their best alignments must be marked.
pub(super) fn align_hosts(library: &Library, query: &[Residue], hits: &mut [Hit]) {
    let mut sure = Vec::new();
    for hit in hits.iter() {
        let own = hit.hsps.iter().filter(|hsp| hsp.evalue <= CLEAR);
        sure.extend(own.map(|hsp| (hit.ordinal, hsp)));
    }
    sure.sort_by(|(_, a), (_, b)| (b.is_best.cmp(&a.is_best)).then(Hsp::by_significance(a, b)));
    let others = Vec::from_iter(sure.into_iter().map(|(ordinal, hsp)| Other {
        ordinal,
        span: hsp.alignment.query.clone(),
        is_assigned: hsp.is_best,
    }));
    for hit in hits.iter_mut().filter(|_| others.len() > 1) {
        let columns = library.profile(hit.ordinal).columns;
        let assigned = hit.hsps.iter().filter(|hsp| hsp.is_assigned());
        let assigned = Vec::from_iter(assigned.map(|hsp| hsp.alignment.query.clone()));
        let mut model = None;
        for host in hit.hsps.iter_mut().filter(|hsp| hsp.is_assigned()) {
            let own = host.alignment.query.clone();
            let copies = Vec::from_iter(assigned.iter().filter(|&span| *span != own));
            let strangers = others.iter().filter(|it| it.ordinal != hit.ordinal);
            let mut cuts = Vec::new();
            for new in inserts(&host.alignment, columns.len(), strangers.collect()) {
                let model =
                    model.get_or_insert_with(|| SequenceModel::new(library.backend, columns));
                let mut tried = [cuts.clone(), new].concat();
                tried.sort_by_key(|cut: &Range<usize>| cut.start);
                let aligned = around(model, query, &host.alignment, &tried);
                // A host does not grow into another copy of its family.
                let is_free =
                    |new: &Alignment| copies.iter().all(|it| overlap(it, &new.query) == 0);
                if let Some(alignment) = aligned.filter(is_free) {
                    (host.alignment, cuts) = (alignment, tried);
                }
            }
        }
        // The host's other pieces are now part of it.
        let hosts = hit.hsps.iter().filter(|hsp| hsp.is_assigned());
        let hosts = Vec::from_iter(hosts.flat_map(|hsp| hsp.alignment.query_segments()));
        hit.hsps.retain(|hsp| {
            let span = &hsp.alignment.query;
            hsp.is_assigned() || !hosts.iter().any(|host| lies_mostly_in(span, host))
        });
    }
}

/// A sure alignment that may lie within a host.
struct Other {
    ordinal: Ordinal,
    span: Range<usize>,
    is_assigned: bool,
}

/// The cuts that are worth a trial: all that lies between a host's segments, then the domain before
/// it and the one after it, if its profile has columns left on that side. `others` come best first.
fn inserts(host: &Alignment, columns: usize, others: Vec<&Other>) -> Vec<Vec<Range<usize>>> {
    let middle = |other: &Other| other.span.start.midpoint(other.span.end);
    let segments = host.query_segments();
    let gaps = Vec::from_iter(segments.windows(2).map(|pair| pair[0].end..pair[1].start));
    let filling = |gap: &Range<usize>| {
        let is_inside = |it: &&&Other| {
            gap.contains(&middle(it))
                && host.query.start < it.span.start
                && it.span.end < host.query.end
        };
        // The host may have run so far into its insert that the insert is not assigned.
        let inside = others.iter().filter(is_inside).enumerate();
        let spans = inside.filter(|(rank, it)| *rank == 0 || it.is_assigned);
        (spans.map(|(_, it)| it.span.clone())).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    };
    let mut trials = Vec::new();
    if gaps.iter().any(|gap| filling(gap).is_some()) {
        trials.push(
            gaps.iter()
                .map(|gap| filling(gap).unwrap_or(gap.clone()))
                .collect(),
        );
    }
    let span = &host.query;
    let is_before = |it: &&&Other| middle(it) < span.start && it.span.end + LINKER >= span.start;
    let is_after = |it: &&&Other| middle(it) >= span.end && it.span.start <= span.end + LINKER;
    let sides = [
        (others.iter().find(is_before), host.target.start),
        (others.iter().find(is_after), columns - host.target.end),
    ];
    for (neighbour, columns_left) in sides {
        let cut = neighbour.map(|it| it.span.clone());
        let has_more = |cut: &Range<usize>| columns_left + overlap(cut, span) >= LINKER / 2;
        trials.extend(cut.filter(has_more).map(|cut| vec![cut]));
    }
    trials
}

/// The host's alignment with the query less `cuts`, if it goes on beyond each and loses little.
fn around(
    model: &SequenceModel,
    query: &[Residue],
    host: &Alignment,
    cuts: &[Range<usize>],
) -> Option<Alignment> {
    let is_kept = |at: &usize| !cuts.iter().any(|cut| cut.contains(at));
    let reach = model.columns() + cuts.iter().map(Range::len).sum::<usize>();
    let near = host.query.start.saturating_sub(reach)..query.len().min(host.query.end + reach);
    let kept = Vec::from_iter(near.filter(is_kept));
    let residues = Vec::from_iter(kept.iter().map(|&at| query[at]));

    let pairs = Vec::from_iter(host.matches().filter(|pair| is_kept(&pair.query)));
    let best = model.best_pair(&pairs, query)?;
    let anchor = Anchor {
        residue: kept.partition_point(|&at| at < best.query),
        column: best.target,
    };
    let whole = model.align_within(&residues, anchor, 0..residues.len());
    let goes_beyond = |cut: &Range<usize>| {
        let seam = kept.partition_point(|&at| at < cut.start);
        let side = if anchor.residue < seam {
            0..seam
        } else {
            seam..residues.len()
        };
        let gain = whole.score.0 - model.align_within(&residues, anchor, side).score.0;
        let span = &whole.alignment.query;
        span.start < seam && seam < span.end && gain >= BEYOND_INSERT.0
    };
    let is_long = whole.alignment.target.len() as f64 >= WHOLE * host.target.len() as f64;
    let in_query = |pair: Point| Point {
        query: kept[pair.query],
        ..pair
    };
    (is_long && cuts.iter().all(goes_beyond))
        .then(|| Alignment::from_pairs(whole.alignment.matches().map(in_query)))
}
