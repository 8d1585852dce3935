"""The peers' commands that several benchmarks share. Profiles take three rounds on sprot50."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from common import DATA, run, write_fasta

T = TypeVar("T")


def each_query(search: Callable[[Path], T], queries: dict[str, str], work: Path) -> list[T]:
    """Gives each query a file, named after it, and searches with two at a time."""
    files = [write_fasta(work / f"{name}.fa", {name: seq}) for name, seq in queries.items()]
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(search, files))


def psiblast_rounds(query: Path, *flags: object) -> str:
    database = DATA / "blast/sprot50"
    return run("psiblast", "-query", query, "-db", database, "-num_iterations", 3, *flags)


def psiblast_profile(query: Path, flag: str, pssm: Path) -> None:
    """`flag` chooses the format. psiblast writes no file for a query without hits."""
    psiblast_rounds(query, "-save_pssm_after_last_round", flag, pssm, "-outfmt", 6)


def psiblast_start(query: Path) -> list[object]:
    """The flags that start a search from the query's profile, or from the query if it has none."""
    pssm = query.with_suffix(".asn")
    psiblast_profile(query, "-out_pssm", pssm)
    return ["-in_pssm", pssm] if pssm.exists() else ["-query", query]


def psiblast_search(query: Path, targets: Path) -> str:
    """The table of a search of the BLAST database `targets` with the query's profile."""
    flags = ["-evalue", 100, "-max_target_seqs", 5000, "-outfmt", 6]
    return run("psiblast", *psiblast_start(query), "-db", targets, *flags)


def jackhmmer_rounds(query: Path, *flags: object) -> None:
    quiet = ["--cpu", 0, "-N", 3, "--noali", "-o", "/dev/null"]
    run("jackhmmer", *quiet, *flags, query, DATA / "sprot50.fa")


def jackhmmer_profile(query: Path) -> Path:
    msa, hmm = query.with_suffix(".sto"), query.with_suffix(".hmm")
    jackhmmer_rounds(query, "-A", msa)
    run("hmmbuild", "--cpu", 0, "--amino", "--hand", "-n", query.stem, hmm, msa)
    msa.unlink()
    return hmm


def jackhmmer_search(query: Path, targets: Path, table: str, *flags: object) -> str:
    """Searches `targets` with the query's HMM. `table` is hmmsearch's flag for the table to give."""
    hmm, out = jackhmmer_profile(query), query.with_suffix(".tbl")
    loose = ["--F1", 0.2, "--F2", 0.05, "--F3", 0.01, "-E", 100, *flags]
    run("hmmsearch", "--cpu", 0, *loose, "-o", "/dev/null", table, out, hmm, targets)
    return out.read_text()
