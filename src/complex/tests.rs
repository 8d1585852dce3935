use super::pairing::MAX_PAIRS;
use super::*;

/// A chain whose query is the first row. A row's species is its taxid, and 0 stands for none.
fn chain(rows: &[(u64, &str)]) -> Relatives {
    let species = |&(taxid, _): &(u64, _)| (taxid > 0).then_some(Species::Taxid(taxid));
    Relatives {
        msa: Msa::of_rows(&Vec::from_iter(rows.iter().map(|row| row.1))),
        species: rows.iter().map(species).collect(),
    }
}

/// The places of each pair's rows, with 0 for a chain that has none.
fn pairs(chains: &[&Relatives], pairing: Pairing) -> Vec<Vec<usize>> {
    let places = |pair: Pair| Vec::from_iter(pair.into_iter().map(|it| it.unwrap_or(0)));
    pair("", chains, pairing).into_iter().map(places).collect()
}

#[test]
fn paralogs_pair_by_their_rank_in_identity_over_all_columns() {
    let a = chain(&[
        (0, "ACDE"),
        (7, "AC  "),
        (7, "ACDW"),
        (7, "AWWW"),
        (0, "ACDE"),
    ]);
    let b = chain(&[(0, "KLMN"), (7, "KLMN"), (7, "KLWW"), (0, "KLMN")]);
    assert_eq!(pairs(&[&a, &b], Pairing::Greedy), [[2, 1], [1, 2]]);
}

#[test]
fn greedy_takes_species_of_two_chains_and_complete_those_of_all() {
    let a = chain(&[(0, "AC"), (1, "AC"), (2, "AC"), (3, "AC"), (2, "AW")]);
    let b = chain(&[(0, "KL"), (1, "KL"), (2, "KL"), (2, "KW")]);
    let c = chain(&[(0, "PQ"), (4, "PQ"), (2, "PQ")]);
    assert_eq!(
        pairs(&[&a, &b, &c], Pairing::Greedy),
        [[2, 2, 2], [1, 1, 0]]
    );
    assert_eq!(pairs(&[&a, &b, &c], Pairing::Complete), [[2, 2, 2]]);
    assert!(pairs(&[&a], Pairing::Complete).is_empty());
}

#[test]
fn the_limit_on_pairs_drops_later_ranks_before_any_species() {
    let mut rows = vec![(0, "AC")];
    rows.extend(std::iter::repeat_n((1, "AC"), MAX_PAIRS));
    rows.push((2, "AW"));
    let (a, last) = (chain(&rows), rows.len() - 1);
    let pairs = pairs(&[&a, &a], Pairing::Greedy);
    assert_eq!((pairs.len(), &pairs[1]), (MAX_PAIRS, &vec![last, last]));
}

#[test]
fn identical_chains_are_one_entity_and_limits_on_redundancy_spare_the_pairs() {
    let a = chain(&[(0, "ACDE"), (1, "A   "), (2, "ACDE"), (3, "ACWW")]);
    let b = chain(&[(0, "KLMN"), (1, "KLMN"), (2, "KLMN")]);
    let filter = RowFilter::default().min_coverage(50.0).max_identity(90.0);
    let chains = vec![a.clone(), b, a];
    let complex = Complex::new(String::new(), chains, Pairing::Greedy, filter).unwrap();
    let [a, b] = &complex.entities[..] else {
        panic!("{complex:?}")
    };
    assert_eq!((&a.chains[..], &b.chains[..]), (&[0, 2][..], &[1][..]));
    let title = |place: usize| a.msa().rows[place].title.as_str();
    assert!(a.unpaired.iter().copied().map(title).eq(["row0", "row3"]));
    assert_eq!(complex.pairs, [[Some(1), Some(2)]]);
    assert_eq!(title(1), "row2");
}

#[test]
fn only_a_deep_band_of_identity_is_thinned() {
    let query = "ACDEFGHIKLMNPQRSTVWY";
    let (near, far) = ("ACDEFGHIKLMNPQRSTVWW", "ACDEFGHWWWWWWWWWWWWW");
    let rows = |count: usize| [vec![query], vec![far; count], vec![near; 1000]].concat();
    assert_eq!(thin(&Msa::of_rows(&rows(1000))).unwrap().len(), 2001);
    let kept = thin(&Msa::of_rows(&rows(1001))).unwrap();
    assert!(kept.into_iter().eq([0, 1].into_iter().chain(1002..2002)));
}
