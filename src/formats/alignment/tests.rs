use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::alphabet::{Residue, encode, spell};
use crate::msa::{Cell, Insertion};

fn text(content: &str) -> Text {
    Text::from_bytes("f", content.into()).unwrap()
}

fn anchored(content: &str, master: Master) -> Msa {
    read(text(content), master, Rules::Native).unwrap()
}

fn error(content: &str) -> String {
    let result = read(text(content), Master::First, Rules::Native);
    result.unwrap_err().to_string()
}

fn written(msa: &Msa, write: fn(&Msa, &mut dyn std::io::Write) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(msa, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Each row's cells, a space being uncovered.
fn cells(msa: &Msa) -> Vec<String> {
    let letter = |cell: &Cell| cell.residue().map_or(' ', Residue::letter);
    let rows = msa.rows.iter();
    rows.map(|row| row.cells.iter().map(letter).collect())
        .collect()
}

const A3M: &str = ">one\nMKVLAW\n>two\nMRgsI-AF\n>three\n-KsVLA-\n";

const THE_SAME: [&str; 13] = [
    ">one\nMK--VLAW\n>two\nMRGS\nI-AF\n\n>three\n-KS-VLA-\n",
    ">one\nmk..vlaw\n>two\nmrgsi.af\n>three\n.ks.vla.\n",
    ">one\nMK..VLAW\n>two\nMRgsI-AF\n>three\n-Ks.VLA-\n",
    "#6\t1\n>ss_conf\n998877\n>one\nMKVLAW\n>two\nMRgsI-AF\n>three\n-KsVLA-\n\0",
    "# STOCKHOLM 1.0\n#=GF ID x\n\none MK..\ntwo MRgs\n#=GR two PP 99**\nthree -Ks.\n\n\
     one VLAW\ntwo I-AF\nthree VLA-\n#=GC RF xxxx\n//\n",
    "CLUSTAL W\n\none   MK-- 2\ntwo   MRGS 4\nthree -KS- 2\n       :\n\none   VLAW\ntwo   I-AF\nthree VLA-\n",
    " 3 8\none MK --\ntwo MR GS\nthree -K S-\n\n  VLAW\n  I-AF\n  VLA-\n",
    "3 8\none       MK--VLAW\ntwo       MRGSI-AF\nthree     -KS-VLA-\n",
    "3 8\none\nMK--VLAW\ntwo MRGS\nI-AF\nthree -KS-VL\nA-\n",
    "#NEXUS\n[a\n[nested] comment]\nbegin data;\ndimensions ntax = 3 nchar=8;\n\
     format gap=- matchchar=. interleave;\nmatrix\none MK--\n'two' .RGS [4]\nthree -.S-\n\
     one VLAW\ntwo I-.F\nthree ...-\n;\nend;\n",
    "#nexus\nBEGIN DATA; DIMENSIONS NTAX=3 NCHAR=8; FORMAT GAP=_; MATRIX\n\
     one MK__\nVLAW\ntwo\nMRGSI_AF\nthree _KS_VLA_;\nEND;\n",
    "My notes\n>one\n1 MK--V\n4 LAW*\n>two\nMRGSI-AF* 7\n>three\n-KS-VLA-*\n",
    A3M,
];

#[test]
fn only_a_library_takes_every_reserved_id_for_annotation() {
    let content = ">sa_pred\nABAB\n>one\nMKVL\n>aa_1\nMRIL\n";
    let under = |rules| cells(&read(text(content), Master::First, rules).unwrap());
    assert_eq!(under(Rules::Native), ["MKVL", "MRIL"]);
    assert_eq!(under(Rules::Library), ["MKVL"]);
}

#[test]
fn every_format_gives_the_same_alignment() {
    for content in THE_SAME {
        let msa = anchored(content, Master::First);
        assert_eq!(cells(&msa), ["MKVLAW", "MRI-AF", " KVLA "], "{content}");
        assert_eq!(written(&msa, write_a3m), A3M, "{content}");
    }
}

#[test]
fn a_strict_phylip_name_may_touch_its_letters() {
    let msa = anchored("2 4\nHomo sapieMKVL\nMus_musculMRVL\n", Master::First);
    assert_eq!(msa.query.title, "Homo sapie");
    assert_eq!(cells(&msa), ["MKVL", "MRVL"]);
}

#[test]
fn the_master_is_chosen_by_number_or_name() {
    let by_number = anchored(THE_SAME[0], "2".parse().unwrap());
    assert_eq!(cells(&by_number), ["MRGSIAF", "MK--VAW", " KS-VA "]);
    assert_eq!(by_number, anchored(THE_SAME[0], "two".parse().unwrap()));
    let inserted = Insertion {
        before: 5,
        residues: encode("L"),
    };
    assert_eq!(by_number.rows[1].insertions, [inserted]);
    for master in ["0", "4", "four"] {
        assert!(read(text(A3M), master.parse().unwrap(), Rules::Native).is_err());
    }
}

#[test]
fn a_master_keeps_its_insertions() {
    let msa = anchored(A3M, Master::Number(2));
    assert_eq!(cells(&msa), ["MRGSIAF", "MK--VAW", " K--VA "]);
}

#[test]
fn a_consensus_is_not_counted_as_a_row() {
    let msa = anchored(THE_SAME[0], Master::Consensus);
    assert_eq!(spell(&msa.query.residues), "MKGVLAF");
    assert_eq!(cells(&msa), ["       ", "MK-VLAW", "MRGI-AF", " KSVLA "]);
}

#[test]
fn a_row_that_is_named_as_a_consensus_gives_columns_and_no_counts() {
    let content = "#fam\n>fam_consensus\nWWVL\n>a\nMKVL\n>b\nMR-L\n";
    let msa = anchored(content, Master::First);
    assert_eq!(spell(&msa.query.residues), "WWVL");
    assert_eq!(cells(&msa), ["    ", "MKVL", "MR-L"]);
    assert_eq!(cells(&anchored(content, Master::Number(3))), ["MRL", "MKL"]);

    let computed = anchored(content, Master::Consensus);
    assert_eq!(computed.query.title, "fam-consensus");
    assert_eq!(cells(&computed), cells(&msa));
    let again = anchored(&written(&computed, write_a3m), Master::First);
    assert_eq!(again, computed);

    assert_eq!(read_rows(text(content)).unwrap()[0].len(), 2);
    let as_ncbi = read(text(content), Master::First, Rules::Psiblast).unwrap();
    assert_eq!(cells(&as_ncbi)[0], "WWVL");
}

#[test]
fn stockholm_spells_insertions_as_jackhmmer_does() {
    let msa = anchored(">q\nMKVLAAGIVG\n>b\nMRILAggGGIVG\n", Master::First);
    let rows = "q       MKVLA--AGIVG\nb       MRILAGGGGIVG\n#=GC RF xxxxx..xxxxx\n//\n";
    let stockholm = written(&msa, write_stockholm);
    assert!(stockholm.ends_with(rows));
    assert_eq!(anchored(&stockholm, Master::Consensus).width(), 10);
}

#[test]
fn only_psiblast_silences_a_lower_case_master() {
    let content = ">a\nMkvL\n>b\nmRIL\n";
    let under = |rules| cells(&read(text(content), Master::First, rules).unwrap());
    assert_eq!(under(Rules::Native), ["MKVL", "MRIL"]);
    assert_eq!(under(Rules::Psiblast), ["M  L", "MRIL"]);
}

#[test]
fn ten_gaps_are_uncovered_but_nine_are_not() {
    let content = ">a\nMKVLAWMKVLAW\n>b\nM----------W\n>c\nM---------AW\n";
    let rows = cells(&anchored(content, Master::First));
    assert_eq!(rows[1..], ["M          W", "M---------AW"]);
}

#[test]
fn faults_are_named_with_their_line() {
    let cases = [
        (
            ">a\nMKV\n>b\nMK\n",
            "f:3: row 'b' has 2 columns, but the first row has 3",
        ),
        (
            ">a\nMKV\n>b\nMKvVL\n",
            "f:3: row 'b' has 4 columns, but the first row has 3",
        ),
        (">a\nMKV\n>b\nM\n%V\n", "f:5: '%' in row 'b' is neither"),
        (">a\n---\n>b\nMKV\n", "f:1: the master 'a' has no residues"),
        (
            "# STOCKHOLM 1.0\na MKV\n",
            "f:2: the alignment ends without its closing //",
        ),
        ("# STOCKHOLM 1.0\n//\n", "f: the alignment has no rows"),
        ("CLUSTAL\n\na MK\nb MK\n\nb VL\n", "f:6: expected row 'a'"),
        (
            "3 2\na MK\nb MK\n",
            "f:1: 3 rows are declared, but there are 2",
        ),
        (
            "1 99999999999999\na MK\n",
            "f:2: row 'a' has 2 columns, but 99999999999999 are",
        ),
        ("#NEXUS\nmatrix\n", "f:2: no NTAX and NCHAR"),
        ("\nMKVLAW\n", "f:2: not an alignment"),
        ("", "f: the file is empty"),
    ];
    for (content, expected) in cases {
        assert!(error(content).starts_with(expected), "{}", error(content));
    }
    assert!(error(&format!(">dna\n{}\n", "ACGT".repeat(20))).contains("nucleotide"));
    assert!(error(&">a\nM\n".repeat(200_001)).contains("limit of 200000 rows"));
}

#[test]
fn titles_have_a_limit() {
    let (mut records, megabyte) = (Records::default(), "x".repeat(1_000_000));
    assert!((0..100).all(|line| records.count_title(&megabyte, line).is_ok()));
    assert!(records.start("x", 101).is_err());
}

#[test]
fn a_file_may_hold_several_alignments() {
    let content = format!("{}\n{}", THE_SAME[4], THE_SAME[6]);
    assert_eq!(read_all(text(&content), &Master::First).unwrap().len(), 2);
    let alignments = read_rows(text(&content)).unwrap();
    assert_eq!(alignments[0][1], encode("MRI-AF"));
    assert_eq!(alignments[1][1], encode("MRGSI-AF"));
}

#[test]
fn stockholm_survives_odd_and_repeated_ids() {
    let content = ">#q first\nMKV\n>x\nMkKV\n>x\nM*V\n>x/3\nMKV\n>\nMKV\n>//\nMKVaa\n";
    let stockholm = written(&anchored(content, Master::First), write_stockholm);
    let again = anchored(&stockholm, Master::First);
    let titles: Vec<_> = again.rows.iter().map(|row| row.title.as_str()).collect();
    assert_eq!(titles, ["_#q first", "x", "x/3", "x/3/4", "row5", "_//"]);
    assert!(stockholm.contains("x/3     M-XV--\n") && stockholm.contains("RF x.xx..\n"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_is_written_reads_back(rows in prop::collection::vec("([a-z]{0,2}[A-Z-]){6}", 0..5)) {
        let content = rows.iter().enumerate().map(|(n, row)| format!(">r{n} words\n{row}\n"));
        let msa = anchored(&format!(">q\nMKVLAW\n{}", String::from_iter(content)), Master::First);
        prop_assert_eq!(&anchored(&written(&msa, write_a3m), Master::First), &msa);
        prop_assert_eq!(&anchored(&written(&msa, write_stockholm), Master::First), &msa);
    }

    #[test]
    fn a_damaged_file_is_refused_or_rectangular(
        format in 0..THE_SAME.len(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), "[>#;'\\[ \n\\-.aA0é]?"), 1..4),
        master in prop::sample::select(vec![Master::First, Master::Number(2), Master::Consensus]),
    ) {
        let mut symbols: Vec<String> = THE_SAME[format].chars().map(String::from).collect();
        for (place, replacement) in edits {
            *place.get_mut(&mut symbols) = replacement;
        }
        match read_all(text(&symbols.concat()), &master) {
            Ok(all) => for msa in all {
                prop_assert!(msa.rows.iter().all(|row| row.cells.len() == msa.width()));
            },
            Err(error) => prop_assert!(error.to_string().starts_with("f:")),
        }
    }
}
