//! `psifer matrix`.

use crate::support::Scratch;

/// Ewens and Grant's blocks for their tables 6.17 and 6.18.
const BLOCKS: &str = "\
ID   FIRST; BLOCK
BL   toy motif; width=4; seqs=3;
S1 ( 1) BABA
S2 ( 1) BABC
S3 ( 1) AACC
//
ID   SECOND; BLOCK
BL   toy motif; width=3; seqs=4;
S1 ( 9) CBB
S2 ( 9) CBB
S3 ( 9) ABC
S4 ( 9) AAC
//
";

fn fasta(rows: &str) -> String {
    let record = |(number, row)| format!(">s{number}\n{row}\n");
    rows.split(' ').enumerate().map(record).collect()
}

#[test]
fn a_block_gives_the_textbooks_matrix() {
    let scratch = Scratch::new();
    scratch.write("block.fa", fasta("BABA AAAC AACC AABA AACC AABC"));
    let matrix = scratch
        .psifer("matrix block.fa --alphabet ABC --cluster none")
        .ok();
    // H and E follow from table 6.16.
    assert!(
        matrix.contains("H = 0.1178 bits, Expected E = -0.1209 bits"),
        "{matrix}"
    );
    assert!(
        matrix.ends_with("   A  B  C\nA  1 -1 -2\nB -1  2  1\nC -2  1  2\n"),
        "{matrix}"
    );
}

#[test]
fn blocks_and_alignments_give_the_textbooks_frequencies() {
    let scratch = Scratch::new();
    scratch.write("toy.blocks", BLOCKS);
    scratch.write("first.fa", fasta("BABA BABC AACC"));
    scratch.write("second.fa", fasta("CBB CBB ABC AAC"));
    for inputs in ["toy.blocks", "first.fa second.fa"] {
        let flags = "--alphabet ABC --cluster 75 --background residues --frequencies pairs.tsv";
        let matrix = scratch.psifer(&format!("matrix {inputs} {flags}")).ok();
        assert!(matrix.contains("gave 13.00 pairs"), "{matrix}");
        let [p, aa, ab, ac] = [13.0 / 34.0, 2.0 / 13.0, 3.0 / 26.0, 5.0 / 52.0];
        let row = format!("A\t{p:.10}\t{aa:.10}\t{ab:.10}\t{ac:.10}");
        assert_eq!(scratch.read("pairs.tsv").lines().nth(1), Some(&*row));
    }
}

#[test]
fn thin_data_is_warned_of() {
    let scratch = Scratch::new();
    scratch.write("column.fa", fasta("A A A A A A A A A S X"));
    let run = scratch.psifer("matrix column.fa --cluster none");
    for warning in [
        "outside the --alphabet: 1",
        "no pair has RNDC",
        "lowest score: 1",
    ] {
        assert!(run.stderr.contains(warning), "{}", run.stderr);
    }
    assert!(run.ok().contains("gave 45.00 pairs"));
}

#[test]
fn a_refusal_says_what_to_change_and_keeps_the_old_output() {
    let scratch = Scratch::new();
    scratch.write("old.mat", "precious");
    scratch.write("twins.fa", fasta("MKWLF MKWLF"));
    scratch.write("gappy.fa", fasta("MK-LF MRWL-"));
    scratch.write("cut.blocks", &BLOCKS[..BLOCKS.len() - 3]);
    for (arguments, code, cause) in [
        ("twins.fa", 1, "higher --cluster"),
        ("gappy.fa", 1, "--min-width"),
        (
            "cut.blocks",
            1,
            "cut.blocks:12: the file ends inside a block",
        ),
        ("old.mat", 2, "also an input"),
        ("twins.fa --frequencies ./old.mat", 2, "the same file"),
        ("twins.fa --cluster 0.62", 2, "from 1 to 100"),
        ("twins.fa --alphabet AA", 2, "each once"),
    ] {
        scratch
            .psifer(&format!("matrix {arguments} -o old.mat"))
            .fails(code, cause);
        assert_eq!(scratch.read("old.mat"), "precious");
    }
}
