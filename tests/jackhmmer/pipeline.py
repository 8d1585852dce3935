#!/usr/bin/env python3
"""Runs AlphaFold 2's own Jackhmmer class and parsers, and Biopython's, on the guide's wrapper of psifer.

usage: pipeline.py PSIFER
It needs the packages of .ci/requirements.txt and .ci/requirements-no-deps.txt.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from alphafold.data import parsers
from alphafold.data.tools.jackhmmer import Jackhmmer
from Bio import AlignIO, SearchIO, SeqIO

DEMO = Path(__file__).resolve().parents[2] / "fixtures/demo"
QUERY = DEMO / "query.fa"
SEQUENCES = {it.id: str(it.seq) for it in SeqIO.parse(DEMO / "database.fa", "fasta")}
LETTERS = str(SeqIO.read(QUERY, "fasta").seq)


def search(wrapper: Path, database: Path, query: Path = QUERY, **options: object) -> Any:
    runner = Jackhmmer(binary_path=str(wrapper), database_path=str(database), n_cpu=2, **options)
    return runner.query(str(query), max_sequences=10_000)[0]


def subsequence(name: str) -> str:
    target, _, span = name.partition("/")
    start, end = map(int, span.split("-"))
    return SEQUENCES[target][start - 1 : end]


def check_features(stockholm: str) -> None:
    """The rows and deletion counts that the network is given account for every residue."""
    msa = parsers.parse_stockholm(stockholm)
    assert msa.sequences[0] == LETTERS and len(msa) > 30
    assert any(any(counts) for counts in msa.deletion_matrix)
    rows = list(zip(msa.descriptions, msa.sequences, msa.deletion_matrix, strict=True))
    for name, row, deletions in rows[1:]:
        assert len(row) == len(deletions) == len(LETTERS)
        residues, position = subsequence(name), 0
        for letter, skipped in zip(row, deletions, strict=True):
            position += skipped
            if letter != "-":
                assert residues[position] == letter, name
                position += 1
        assert position == len(residues), name


def check_template_input(stockholm: str) -> None:
    """The steps that turn the alignment into the input of the template search."""
    distinct = parsers.deduplicate_stockholm_msa(stockholm)
    compact = parsers.remove_empty_columns_from_stockholm_msa(distinct)
    a3m = parsers.convert_stockholm_to_a3m(compact)
    rows, titles = parsers.parse_fasta(a3m)
    assert rows[0] == LETTERS and titles[0] == "P68871 Hemoglobin subunit beta"
    for row, title in zip(rows[1:], titles[1:], strict=True):
        assert row.replace("-", "").upper() == subsequence(title.split()[0])
    assert set(parsers.parse_a3m(a3m).sequences) == set(
        parsers.parse_stockholm(stockholm).sequences
    )


def check_alphafold(wrapper: Path, database: Path) -> None:
    plain = search(wrapper, database)
    assert b"psifer makedb" in plain["stderr"]
    check_features(plain["sto"])
    check_template_input(plain["sto"])

    subprocess.run(
        [sys.argv[1], "makedb", database, "-o", f"{database}.psdb", "--quiet"], check=True
    )
    prepared = search(wrapper, database)
    assert prepared["sto"] == plain["sto"] and b"psifer makedb" not in prepared["stderr"]

    chunk = search(wrapper, database, get_tblout=True, z_value=135_301_051, dom_e=1.0, incdom_e=1.0)
    evalues = parsers.parse_e_values_from_tblout(chunk["tbl"])
    names = parsers.parse_stockholm(chunk["sto"]).descriptions[1:]
    ordered = [evalues[name.split("/")[0]] for name in names]
    assert ordered == sorted(ordered) and ordered[-1] <= 1e-4
    assert len(ordered) < len(parsers.parse_stockholm(plain["sto"])) - 1

    orphan = database.with_name("orphan.fa")
    orphan.write_text(">query\nWCWHCWHHCW\n")
    assert parsers.parse_stockholm(search(wrapper, database, orphan)["sto"]).sequences == [
        "WCWHCWHHCW"
    ]


def check_biopython(wrapper: Path, database: Path) -> None:
    sto, table, domains = (database.with_name(name) for name in ("sto", "table", "domains"))
    files = ["-o", "/dev/null", "-A", str(sto), "--tblout", str(table), "--domtblout", str(domains)]
    flags = ["-N", "1", "-E", "1e-3", "--domE", "1e-3", "--quiet"]
    subprocess.run([wrapper, *files, *flags, DEMO / "queries.fa", database], check=True)
    results = zip(
        SeqIO.parse(DEMO / "queries.fa", "fasta"),
        AlignIO.parse(sto, "stockholm"),
        SearchIO.parse(table, "hmmer3-tab"),
        SearchIO.parse(domains, "phmmer3-domtab"),
        strict=True,
    )
    for query, alignment, by_target, by_domain in results:
        assert query.id == alignment[0].id == by_target.id == by_domain.id
        # As in HMMER, a sequence can pass -E though none of its domains passes --domE.
        targets = [it for it in by_target if it.domain_reported_num > 0]
        assert by_domain.seq_len == len(query) and [it.id for it in targets] == by_domain.hit_keys
        for target, hit in zip(targets, by_domain, strict=True):
            assert (target.evalue, target.bitscore) == (hit.evalue, hit.bitscore)
            assert target.domain_reported_num == len(hit) and hit.seq_len == len(SEQUENCES[hit.id])
        spans = [f"{it.hit_id}/{it.hit_start + 1}-{it.hit_end}" for it in by_domain.hsps]
        assert spans == [row.id for row in alignment[1:]]


def write_wrapper(home: str) -> Path:
    """Runs the guide's commands, up to the one that makes the database."""
    guide = (DEMO.parents[1] / "docs/guides/predictors.md").read_text()
    commands = guide.split("```sh\n")[-1].split("psifer makedb")[0]
    path = f"{Path(sys.argv[1]).resolve().parent}:{os.defpath}"
    subprocess.run(["sh", "-ec", commands], env={"HOME": home, "PATH": path}, check=True)
    return Path(home, "psifer-bin/jackhmmer")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        wrapper, database = write_wrapper(folder), Path(folder, "db.fasta")
        database.symlink_to(DEMO / "database.fa")
        check_alphafold(wrapper, database)
        check_biopython(wrapper, database)
    print("AlphaFold and Biopython read what psifer jackhmmer writes")


if __name__ == "__main__":
    main()
