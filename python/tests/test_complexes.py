"""A complex's files are the command's."""

# mypy: allow-untyped-defs

import os
import pickle
from pathlib import Path

import pytest
from support import FIXTURES, command, content

import psifer

DATABASE = "fixtures/complexes/database.fa"
A, B, C = (FIXTURES / "complexes/query.fa").read_text().split()[1].split(":")


@pytest.mark.parametrize("chains", [[A, B, A, C], [B]])
def test_the_files_are_the_commands(chains):
    Path("q.fa").write_text(">x\n" + ":".join(chains))
    flags = "--write colabfold,boltz,af3 --pairing complete --max-depth 5"
    command(f"search -q q.fa -d {DATABASE} --out-dir run {flags}")
    files = [name for name in os.listdir("run") if not name.endswith(".ckpt")]
    assert len(files) == 3 + len(set(chains))
    os.rename("run", "expected")
    os.mkdir("run")
    query = ("x", ":".join(chains))
    found = psifer.search_complex(query, psifer.Database(DATABASE), pairing="complete", max_depth=5)
    for each in found, pickle.loads(pickle.dumps(found)):
        for name in "x.colabfold.a3m", "x.boltz.yaml", "x.af3.json":
            each.save(f"run/{name}")
        assert all(content(f"run/{name}") == content(f"expected/{name}") for name in files)


def test_the_rounds_of_a_screen_pair_in_any_combination():
    a, b, c = psifer.search_many([A, B, C], psifer.Database(DATABASE), rows="all")
    pairs = psifer.Complex([c, a]).pairs
    assert len(pairs) == 18 and all(x and y and x[0][6:9] == y[0][6:9] for x, y in pairs)
    assert sum(None in pair for pair in psifer.Complex([a, b, c]).pairs) == 6
    # The second copies are about 60% identical, and the first 85%.
    assert len(psifer.Complex([c, a], min_identity=72).pairs) == 14


def test_what_cannot_be_paired_or_saved_is_told(targets):
    with pytest.warns(psifer.PsiferWarning, match="the database has no taxa"):
        found = psifer.search_complex(f"{A}:{B}", psifer.Database.from_sequences({"a": A, "b": B}))
    with pytest.raises(ValueError, match="saved as .a3m, .yaml or .json"):
        found.save("x.csv")
    with pytest.raises(ValueError, match="a row for each sequence"):
        psifer.search_complex(A, psifer.Database(DATABASE), rows="domains")
    with pytest.raises(ValueError, match="neither 'greedy' nor 'complete'"):
        psifer.search_complex(A, targets, pairing="all")  # type: ignore[arg-type]
    with pytest.raises(ValueError, match="exactly one record"):
        psifer.search_complex(f">a\n{A}\n>b\n{B}", targets)
