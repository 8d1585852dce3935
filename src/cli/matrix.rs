//! `psifer matrix`: a substitution matrix from blocks.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::alphabet::{Residue, spell};
use crate::choice::parser;
use crate::files::{self, Output, Text};
use crate::formats::{alignment, blocks};
use crate::matrix::blosum::{Background, Block, Cutting, PairCounts, PairFrequencies};
use crate::units::number_in;
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  psifer matrix families/*.sto --cluster 62 -o families62.mat")]
pub(super) struct Args {
    /// Blocks files, or alignments in any format that `psifer profile` reads
    #[arg(required = true, value_name = "BLOCKS")]
    inputs: Vec<PathBuf>,

    /// Where the matrix goes [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Segments at least this identical count as one; `none` counts each by itself
    #[arg(long, value_name = "PERCENT", default_value = "62", value_parser = clustering)]
    cluster: Clustering,

    /// Score units in one bit
    #[arg(long, value_name = "UNITS", default_value_t = 2.0, value_parser = scale)]
    scale: f64,

    /// Also save the frequencies of letters and pairs, as a table
    #[arg(long, value_name = "FILE")]
    frequencies: Option<PathBuf>,

    /// Where the frequencies expected by chance come from
    #[arg(long, value_parser = parser::<Background>(), default_value = Background::Pairs.name())]
    background: Background,

    /// The letters that are counted
    #[arg(long, value_name = "LETTERS", default_value = "ARNDCQEGHILKMFPSTWYV", value_parser = alphabet)]
    alphabet: Box<[Residue]>,

    /// In an alignment with gaps, the narrowest block
    #[arg(long, value_name = "COLUMNS", default_value_t = 10)]
    min_width: usize,

    /// In an alignment with gaps, the share of rows that must fill a block's every column
    #[arg(long, value_name = "PERCENT", default_value_t = 100.0, value_parser = percentage)]
    occupancy: f64,
}

#[derive(Clone, Copy)]
struct Clustering(Option<f64>);

fn clustering(word: &str) -> Result<Clustering, String> {
    match word {
        "none" => Ok(Clustering(None)),
        _ => percentage(word).map(Some).map(Clustering),
    }
}

fn percentage(word: &str) -> Result<f64, String> {
    number_within(word.trim_end_matches('%'), 1.0, 100.0)
}

fn scale(word: &str) -> Result<f64, String> {
    number_within(word, 0.1, 1000.0)
}

fn number_within(word: &str, least: f64, most: f64) -> Result<f64, String> {
    number_in(word, least..=most).ok_or_else(|| format!("expected a number from {least} to {most}"))
}

fn alphabet(word: &str) -> Result<Box<[Residue]>, String> {
    let mut letters = Vec::new();
    for byte in word.bytes() {
        let letter = Residue::from_letter(byte).filter(|_| byte.is_ascii_alphabetic());
        let new = letter.filter(|letter| !letters.contains(letter));
        letters.push(new.ok_or("expected letters, each once")?);
    }
    Ok(letters.into())
}

pub(super) fn run(args: Args) -> Result<()> {
    for path in args.output.iter().chain(&args.frequencies) {
        files::refuse_overwriting(path, &args.inputs)?;
    }
    let absolute = |path: &Option<PathBuf>| std::path::absolute(path.as_ref()?).ok();
    if absolute(&args.output).is_some_and(|path| Some(path) == absolute(&args.frequencies)) {
        return Err(Error::usage(
            "--output and --frequencies name the same file",
        ));
    }
    let mut output = Output::create(args.output.as_deref())?;
    let mut counts = PairCounts::new(args.alphabet.to_vec(), args.cluster.0);
    for path in &args.inputs {
        count_file(path, &args, &mut counts)?;
    }
    let frequencies = counts.frequencies(args.background);
    let frequencies = frequencies.ok_or_else(|| Error::input(why_no_pairs(&counts)))?;
    warn_of_missing_data(&args, &counts, &frequencies);
    if let Some(path) = &args.frequencies {
        files::write_atomically(path, |out| frequencies.write(out))?;
    }
    output.with(|out| write_matrix(&args, &counts, &frequencies, out))?;
    output.finish()
}

fn count_file(path: &Path, args: &Args, counts: &mut PairCounts) -> Result<()> {
    let mut text = Text::open(path)?;
    text.refuse_foreign("a Blocks file or an alignment")?;
    if blocks::is_blocks(text.peek()) {
        while let Some(block) = blocks::next_block(&mut text)? {
            counts.add(&block);
        }
        return Ok(());
    }
    let cutting = Cutting {
        occupancy: args.occupancy,
        min_width: args.min_width,
    };
    for rows in alignment::read_rows(text)? {
        Block::cut(&rows, cutting)
            .iter()
            .for_each(|block| counts.add(block));
    }
    Ok(())
}

fn why_no_pairs(counts: &PairCounts) -> &'static str {
    match (counts.blocks, counts.contributing) {
        (0, _) => "no ungapped block of two or more rows; try a lower --occupancy or --min-width",
        (_, 0) => "every block is a single cluster, so no pairs count; try a higher --cluster",
        _ => "no two letters of the --alphabet are aligned",
    }
}

fn warn_of_missing_data(args: &Args, counts: &PairCounts, frequencies: &PairFrequencies) {
    if counts.skipped > 0 {
        let skipped = counts.skipped;
        files::warn(format!(
            "residues left out as outside the --alphabet: {skipped}"
        ));
    }
    let mut absent = args.alphabet.to_vec();
    absent.retain(|letter| !frequencies.letters.contains(letter));
    if !absent.is_empty() {
        files::warn(format!(
            "no pair has {}, so the matrix lacks them",
            spell(&absent)
        ));
    }
    if let unseen @ 1.. = frequencies.unseen() {
        files::warn(format!(
            "pairs of letters that never align, and so get the lowest score: {unseen}"
        ));
    }
}

fn write_matrix(
    args: &Args,
    counts: &PairCounts,
    frequencies: &PairFrequencies,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (blocks, contributing, pairs) = (counts.blocks, counts.contributing, counts.total());
    let (entropy, expected) = (frequencies.entropy(), frequencies.expected());
    writeln!(
        out,
        "#  BLOSUM matrix in 1/{} bit units, made by psifer",
        args.scale
    )?;
    writeln!(
        out,
        "#  Blocks: {blocks}, of which {contributing} gave {pairs:.2} pairs"
    )?;
    match args.cluster.0 {
        Some(percent) => writeln!(out, "#  Cluster Percentage: >= {percent}")?,
        None => writeln!(out, "#  Cluster Percentage: none")?,
    }
    writeln!(
        out,
        "#  Entropy H = {entropy:.4} bits, Expected E = {expected:.4} bits"
    )?;
    frequencies.scores(args.scale).write(out)
}
