"""The peers' profiles after three rounds on sprot50, which several benchmarks start from."""

from pathlib import Path

from common import DATA, run


def psiblast_profile(query: Path, flag: str, pssm: Path) -> None:
    """`flag` chooses the format. psiblast writes no file for a query without hits."""
    search = ["-query", query, "-db", DATA / "blast/sprot50", "-num_iterations", 3]
    run("psiblast", *search, "-save_pssm_after_last_round", flag, pssm, "-outfmt", 6)


def jackhmmer_profile(query: Path) -> Path:
    msa, hmm = query.with_suffix(".sto"), query.with_suffix(".hmm")
    flags = ["--cpu", 0, "-N", 3, "--noali", "-o", "/dev/null"]
    run("jackhmmer", *flags, "-A", msa, query, DATA / "sprot50.fa")
    run("hmmbuild", "--cpu", 0, "--amino", "--hand", "-n", query.stem, hmm, msa)
    msa.unlink()
    return hmm
