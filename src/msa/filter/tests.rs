use std::ops::Range;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::ErrorKind;

/// The numbers of the rows that are kept.
fn kept(filter: RowFilter, rows: &[&str]) -> String {
    let rows = filter.apply(&Msa::of_rows(rows)).unwrap().rows;
    rows.iter().map(|row| &row.title[3..]).collect()
}

#[test]
fn each_limit_is_inclusive_and_counts_amino_acids_alone() {
    let rows = [
        "ACDEFGHIKL",
        "ACDEF     ",
        "ACD-XX W  ",
        "ACDEFWWWWW",
        "          ",
    ];
    let all = RowFilter::default();
    assert_eq!(kept(all, &rows), "01234");
    assert_eq!(kept(all.min_coverage(50.0), &rows), "013");
    assert_eq!(kept(all.min_identity(75.0), &rows), "012");
    assert_eq!(kept(all.max_identity(75.0), &rows[..3]), "02");
}

#[test]
fn the_shorter_of_two_like_rows_goes() {
    let rows = ["ACDEFGHIKL", "WWYYWW    ", "WWYYWWPP  "];
    assert_eq!(kept(RowFilter::default().max_identity(90.0), &rows), "02");
}

#[test]
fn a_deep_domain_does_not_cost_a_shallow_one_its_rows() {
    let row = |left: &str, right: &str| left.repeat(20) + &right.repeat(20);
    let rows = [
        row("AAAAA", "AAAAA"),
        row("AAAAC", "     "),
        row("CCCCC", "     "),
        row("     ", "AAAAC"),
    ];
    let rows = rows.each_ref().map(String::as_str);
    assert_eq!(kept(RowFilter::default().diverse(2), &rows), "023");
}

#[test]
fn the_filter_ends_when_it_is_told_to() {
    let (msa, backend) = (Msa::of_rows(&["ACDE", "ACDW"]), Backend::widest());
    let filter = RowFilter::default().max_identity(90.0);
    let outcome = filter.apply_while(&msa, backend, &|| Err(Error::cancelled()));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
}

/// The scalar twin: the places of the rows that `max_identity` and `diverse` keep, pair by pair.
fn kept_by_definition(msa: &Msa, max_identity: f64, diverse: Option<usize>) -> Vec<usize> {
    let aminos = |row: &Row| Vec::from_iter(row.cells.iter().map(|cell| cell.amino()));
    let (rows, width) = (Vec::from_iter(msa.rows.iter().map(aminos)), msa.width());
    let span = |row: usize| -> Range<usize> {
        let start = rows[row].iter().position(Option::is_some);
        let last = rows[row].iter().rposition(Option::is_some);
        start
            .zip(last)
            .map_or(0..0, |(start, last)| start..last + 1)
    };
    let identity = |a: usize, b: usize| {
        let (mut identical, mut shared) = (0, 0);
        for (a, b) in rows[a].iter().zip(&rows[b]) {
            identical += u32::from(a.is_some() & (a == b));
            shared += u32::from(a.is_some() & b.is_some());
        }
        100.0 * f64::from(identical) / f64::from(shared.max(1))
    };
    let mut order = Vec::from_iter(0..rows.len());
    order[1..].sort_by_key(|&row| Reverse(rows[row].iter().flatten().count()));

    let wanted = diverse.filter(|&wanted| wanted < rows.len());
    let mut limit = wanted.map_or(max_identity, |_| max_identity.min(20.0));
    let mut limits = vec![limit; width];
    let mut is_kept = Vec::from_iter((0..rows.len()).map(|row| row == 0));
    loop {
        let mut depths = vec![0; width];
        let spans = (0..rows.len()).filter(|&row| is_kept[row]).flat_map(span);
        spans.for_each(|column| depths[column] += 1);
        let lacking = Vec::from_iter((0..width).filter(|column| {
            let start = column.saturating_sub(25).min(width.saturating_sub(50));
            let mut window = depths[start..].iter().take(51);
            wanted.is_none_or(|wanted| window.all(|&depth| depth < wanted))
        }));
        if lacking.is_empty() {
            break;
        }
        lacking.into_iter().for_each(|it| limits[it] = limit);
        for (rank, &row) in order.iter().enumerate() {
            let limit = limits[span(row)].iter().copied().fold(0.0, f64::max);
            let allows = |&other: &usize| !is_kept[other] || identity(row, other) <= limit;
            is_kept[row] = is_kept[row] || order[..rank].iter().all(allows);
        }
        if limit == max_identity {
            break;
        }
        limit = (limit + 1.0).min(max_identity);
    }
    (0..rows.len()).filter(|&row| is_kept[row]).collect()
}

/// Near and far relatives, with gaps and ambiguous letters, of which some are fragments or empty.
fn family(random: &mut ChaCha8Rng, rows: usize, width: usize) -> Msa {
    const LETTERS: &[u8] = b"ACDEFGHIKLMNPQRSTVWYX-";
    let mut whole = vec![Vec::from_iter(
        (0..width).map(|_| LETTERS[random.random_range(0..21)]),
    )];
    let mut texts = whole.clone();
    while whole.len() < rows {
        let mut row = whole[random.random_range(0..whole.len())].clone();
        let changes = random.random_range(0..=width);
        for _ in 0..random.random_range(0..=changes) {
            row[random.random_range(0..width)] = LETTERS[random.random_range(0..LETTERS.len())];
        }
        whole.push(row.clone());
        if random.random_bool(0.3) {
            let start = random.random_range(0..width);
            row[..start].fill(b' ');
            row[random.random_range(start..=width)..].fill(b' ');
        }
        texts.push(row);
    }
    Msa::of_rows(&Vec::from_iter(
        texts.iter().map(|row| String::from_utf8_lossy(row)),
    ))
}

#[test]
fn every_back_end_keeps_the_rows_of_the_definition() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let pools = [1, 3].map(|threads| {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
        builder.build().unwrap()
    });
    // Counts gain a digit at each power of two, and the deep alignments fill several blocks.
    let shallow = [1, 15, 16, 17, 32, 100, 256, 530].map(|width| (40, width));
    let mut partly_kept = 0;
    for (rows, width) in [(1, 9), (1100, 20), (600, 70)].into_iter().chain(shallow) {
        let msa = family(&mut random, rows, width);
        let limits = [0.0, 50.0, 90.0, 100.0, random.random_range(20.0..100.0)];
        let diverse = [(100.0, Some(5)), (60.0, Some(rows / 8 + 1))];
        for (limit, diverse) in limits.map(|it| (it, None)).into_iter().chain(diverse) {
            let places = kept_by_definition(&msa, limit, diverse);
            partly_kept += usize::from((2..rows).contains(&places.len()));
            let expected = Vec::from_iter(places.iter().map(|&it| &msa.rows[it].title));
            let filter = RowFilter {
                diverse,
                ..RowFilter::default().max_identity(limit)
            };
            for (backend, pool) in Backend::available().into_iter().zip(pools.iter().cycle()) {
                let thinned = pool.install(|| filter.apply_while(&msa, backend, &|| Ok(())));
                let kept = thinned.unwrap().rows;
                let titles = Vec::from_iter(kept.iter().map(|row| &row.title));
                assert_eq!(
                    titles, expected,
                    "{rows} x {width}, {filter:?}, {backend:?}"
                );
            }
        }
    }
    assert!(partly_kept > 40, "{partly_kept}");
}
