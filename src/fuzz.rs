//! What the targets in `fuzz/` run. Each feeds its bytes to parsers and uses what they accept.
//!
//! An error is a fine answer. A panic, a hang or a huge allocation is a finding.

use std::io;
use std::sync::LazyLock;

use crate::Result;
use crate::alphabet::Residue;
use crate::choice::Choice;
use crate::compat::ncbi::psi;
use crate::db::{Defline, Species, exercise};
use crate::eval::{self, Evaluation, HitTable, Labels, Unlabelled};
use crate::files::{FileStems, Text, listed_ids};
use crate::formats::alignment::{self, Master, Rules};
use crate::formats::export::{self, Export, FileFormat};
use crate::formats::library::{self, Clans};
use crate::formats::load::Start;
use crate::formats::report::Format;
use crate::formats::{accessions, blocks};
use crate::matrix::Matrix;
use crate::msa::Msa;
use crate::msa::filter::RowFilter;
use crate::profile::mixture::Mixture;
use crate::profile::{FrequencyProfile, Mutations, Recipe, Subfamilies};
use crate::search::CheckpointData;
use crate::sequence::{FastaReader, Role, Sequence, parse_range};
use crate::stats::Scoring;
use crate::units::Ordinal;

/// Divides one input into several files.
const SEPARATOR: &[u8] = b"<next file>";

/// The bytes before a checkpoint's body.
const HEADER_SIZE: usize = 28;

static SCORING: LazyLock<Scoring> = LazyLock::new(Scoring::default);

static MUTATIONS: LazyLock<Mutations> = LazyLock::new(|| Mutations::of(&Msa::new(short_query())));

/// FASTA, and the decompression and decoding under every reader.
pub fn fasta(data: &[u8]) {
    for role in [Role::Queries, Role::Database] {
        read(data, |text| {
            for sequence in FastaReader::new(text, role).flatten() {
                assert!(!sequence.id().is_empty() && !sequence.residues.is_empty());
                assert!(!sequence.residues.contains(&Residue::GAP));
                let stem = FileStems::new(&[]).assign(sequence.id());
                assert!(!stem.contains('/') && !stem.starts_with('.'));
            }
            Ok(())
        });
    }
    read(data, |text| {
        let mut records = FastaReader::new(text, Role::Queries);
        while let Some((id, chains)) = records.next_chains() {
            assert!(!id.is_empty() || chains.iter().all(Result::is_err));
        }
        Ok(())
    });
    read(data, |text| {
        let mut records = FastaReader::new(text, Role::Database);
        records.skip_bad_records();
        assert!(records.filter(Result::is_err).count() <= 1);
        Ok(())
    });
}

/// Every alignment format, blastpgp's among them, Blocks and a pickle's, or else an HH-suite database.
pub fn alignments(data: &[u8]) {
    if let [index, entries] = split(data)[..] {
        return read(index, |index| library::exercise(index, entries, &SCORING));
    }
    if let Ok(msa) = crate::Msa::from_bytes(data) {
        msa.write(FileFormat::Sto, io::sink()).unwrap();
    }
    let (master, rules) = match data.len() % 3 {
        0 => (Master::First, Rules::Native),
        1 => (Master::Consensus, Rules::Native),
        _ => (Master::Number(2), Rules::Psiblast),
    };
    read(data, |text| {
        let msa = alignment::read(text, master, rules)?;
        assert!(msa.rows.iter().all(|row| row.cells.len() == msa.width()));
        let filter = RowFilter::default().max_identity(90.0).diverse(2);
        assert_eq!(filter.apply(&msa)?.rows[0], msa.rows[0]);
        for write in (FileFormat::VARIANTS.iter()).filter_map(|it| it.value.of_alignment()) {
            write(&msa, &mut io::sink()).unwrap();
        }
        Ok(())
    });
    read(data, alignment::read_rows);
    read(data, |text| {
        for alignment::Family { msa, .. } in alignment::read_families(text)
            .map_while(Result::ok)
            .flatten()
        {
            assert!(msa.rows.iter().all(|row| row.cells.len() == msa.width()));
        }
        Ok(())
    });
    read(data, |text| psi::read(text, short_query()));
    read(data, |mut text| {
        while blocks::next_block(&mut text)?.is_some() {}
        Ok(())
    });
}

/// Our checkpoint, NCBI's two, the ASCII PSSM, and the models of HMMER and HH-suite.
pub fn profiles(data: &[u8]) {
    read(data, |text| {
        for start in Start::read_all(text, &SCORING.matrix) {
            let profile = start?.into_profile(&SCORING.matrix, &Recipe::psiblast());
            export_all(&profile, &SCORING);
        }
        Ok(())
    });
    // No mutation would get past the checksum.
    if let Some(Ok(checkpoint)) = data.get(HEADER_SIZE..).map(CheckpointData::from_body) {
        export_all(&checkpoint.state.profile, &checkpoint.settings.scoring);
    }
}

/// Our database, and its index.
pub fn psdb(data: &[u8]) {
    drop((exercise::psdb(data), exercise::seed_index(data)));
}

/// A BLAST volume's three files, or two of a taxonomy, or else one header, alias or list.
pub fn blastdb(data: &[u8]) {
    match split(data)[..] {
        [index, headers, sequences] => drop(exercise::blast_volume(index, headers, sequences)),
        [first, names] => drop(exercise::taxonomy(first, names)),
        _ => {
            drop((exercise::blast_header(data), exercise::blast_alias(data)));
            drop(exercise::blast_lists(data));
            exercise::fasta_header(&String::from_utf8_lossy(data));
        }
    }
}

/// Matrices, mixtures, subfamilies, clans, ids and `--format`, or else the labels, hits and queries of `eval`.
pub fn tables(data: &[u8]) {
    if let [labels, hits, queries] = split(data)[..] {
        return read(labels, |labels| {
            let rules = eval::Rules {
                true_level: 3,
                false_level: 2,
                related: Vec::new(),
            };
            let labels = Labels::read(labels, &rules)?;
            let mut table = HitTable::default();
            table.read(text(hits)?, &labels, None, Unlabelled::Skip)?;
            Evaluation::new(&table, &labels, &labels.read_queries(text(queries)?)?);
            Ok(())
        });
    }
    read(data, Matrix::read);
    read(data, Mixture::read);
    read(data, Subfamilies::read);
    read(data, Clans::read);
    read(data, listed_ids);
    let _ = String::from_utf8_lossy(data).parse::<Format>();
}

/// What a server reads of a request and of its files of secrets, and the other short texts that
/// users and databases supply: ranges, variants, and the ids and species in titles.
pub fn requests(data: &[u8]) {
    crate::serve::exercise::request(data);
    let words = String::from_utf8_lossy(data);
    if let Ok(database) = crate::Database::from_sequences([(&words, "MKVLA")]) {
        let _ = database.fetch(words.split_whitespace().take(3));
    }
    for record in [
        Defline::unparsed(&words, Ordinal(0)),
        Defline::parsed(&words),
    ] {
        Species::of(record.taxid, &record.seq_id, &record.title);
    }
    let _ = (parse_range(&words), accessions::url(&words));
    let _ = MUTATIONS.score(&words);
}

fn export_all(profile: &FrequencyProfile, scoring: &Scoring) {
    assert_eq!(profile.columns.len(), profile.query.residues.len());
    let export = Export::of_profile(profile, scoring);
    for kind in [
        FileFormat::Pssm,
        FileFormat::Asn,
        FileFormat::Mtx,
        FileFormat::Columns,
    ] {
        let _ = export::write(kind, &export, &mut io::sink());
    }
}

fn short_query() -> Sequence {
    Sequence::new("a".into(), b"MKVLWGG".map(Residue::of).into())
}

fn text(data: &[u8]) -> Result<Text> {
    Text::from_bytes("fuzz", data.to_vec())
}

fn read<T>(data: &[u8], reader: impl FnOnce(Text) -> Result<T>) {
    let _ = text(data).and_then(reader);
}

fn split(mut data: &[u8]) -> Vec<&[u8]> {
    let mut files = Vec::new();
    while let Some(end) = data.windows(SEPARATOR.len()).position(|w| w == SEPARATOR) {
        files.push(&data[..end]);
        data = &data[end + SEPARATOR.len()..];
    }
    files.push(data);
    files
}
