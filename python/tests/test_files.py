"""Profiles, alignments and reports are the command's, to the byte."""

# mypy: allow-untyped-defs

import html.parser
from pathlib import Path

import numpy
import pytest
from Bio import AlignIO
from Bio.Align import substitution_matrices
from support import DEMO, DEMO_QUERIES, ID, QUERY, SEARCH, command, content

import psifer

OF_PROFILES = ["pssm", "asn", "mtx", "chk", "npy", "svg", "columns"]
OF_ALIGNMENTS = ["a3m", "sto", "afa", "mutations"]
OF_HITS = ["html", "fasta", "pir"]
FAMILY = "fixtures/profiles/shallow.afa"


def test_every_export(targets):
    command(f"{SEARCH} --out-dir run --write {','.join(OF_PROFILES + OF_ALIGNMENTS + OF_HITS)}")
    result = psifer.search(QUERY, targets)
    for source, formats in (
        (result, [*OF_PROFILES, *OF_ALIGNMENTS, *OF_HITS, "ckpt"]),
        (result.profile, OF_PROFILES),
        (result.msa, OF_ALIGNMENTS),
    ):
        for format in formats:
            kind = f"{format}.csv" if format in ("columns", "mutations") else format
            source.save(Path(f"own.{kind}"))
            assert content(f"own.{kind}") == source.export(format) == content(f"run/{ID}.{kind}")


@pytest.mark.parametrize(
    "format", ["table", "commented", "pairwise", "flat", "xml", "json", "domains", "csv std qlen"]
)
def test_every_report(targets, format):
    Path("two.fa").write_text(QUERY + QUERY.replace(ID, "copy"))
    flags = f"-d fixtures/formats/targets.fa --format '{format}' --evalue 0.5"
    psifer.save_report(psifer.search_many("two.fa", targets, evalue=0.5), "report", format)
    assert Path("report").read_text() == command(f"search -q two.fa {flags}")
    one = command(f"search -q fixtures/formats/query.fa {flags}")
    assert psifer.search(QUERY, targets, evalue=0.5).report(format) == one


def test_a_report_has_a_header_or_fails_whole(targets):
    result = psifer.search(QUERY, targets)
    assert result.report("csv", header=True) == command(f"{SEARCH} --format csv --header")
    elsewhere = next(psifer.search_many(DEMO_QUERIES, psifer.Database(DEMO), rounds=1))
    Path("report").write_text("earlier")
    for rounds, cause in (([result, elsewhere], "one database"), ([], "at least one")):
        with pytest.raises(ValueError, match=cause):
            psifer.save_report(rounds, "report")
    assert Path("report").read_text() == "earlier"


def test_arrays_are_those_of_the_files(targets):
    command(f"{SEARCH} --out-dir run --write pssm,npy")
    profile = psifer.search(QUERY, targets).profile
    lines = Path(f"run/{ID}.pssm").read_text().splitlines()
    assert "".join(lines[2].split()[:20]) == psifer.ALPHABET
    rows = [line.split() for line in lines[3 : 3 + len(profile)]]
    assert "".join(row[1] for row in rows) == profile.sequence
    assert profile.scores.tolist() == [[int(cell) for cell in row[2:22]] for row in rows]
    assert numpy.allclose(profile.frequencies, numpy.load(f"run/{ID}.npy")[1])
    assert numpy.allclose(profile.frequencies.sum(axis=1), 1)
    assert not profile.scores.flags.writeable


def test_a_bare_sequence_scores_as_in_blosum62():
    blosum = substitution_matrices.load("BLOSUM62")
    expected = [[blosum[a][b] for b in psifer.ALPHABET] for a in psifer.ALPHABET]
    assert psifer.Profile(psifer.ALPHABET).scores.tolist() == expected


def test_the_profile_of_an_alignment():
    records = AlignIO.read(FAMILY, "fasta")
    second = records[1].id
    command(f"profile {FAMILY} --master 2 --pseudocounts mdl -o mdl.pssm")
    for msa in (
        psifer.Msa.load(FAMILY, master=second),
        psifer.Msa.parse(Path(FAMILY).read_text(), master=second),
        psifer.Msa(records, master=second),
    ):
        profile = psifer.Profile.from_alignment(msa, pseudocounts="mdl")
        assert profile.export("pssm") == content("mdl.pssm")

    command(f"profile {FAMILY} --consensus -o consensus.ckpt -o consensus.pssm")
    psifer.Profile.from_alignment(psifer.Msa.load(FAMILY, consensus=True)).save("own.ckpt")
    assert content("own.ckpt") == content("consensus.ckpt")
    assert psifer.Profile.load("own.ckpt").export("pssm") == content("consensus.pssm")


def test_rows_are_read_and_thinned():
    rows = {"query": "MKVLAW", "copy": "MKVLAW", "piece": "----AF", "relative": "MRI-AF"}
    msa = psifer.Msa(rows)
    assert (len(msa), msa.width, dict(msa)) == (4, 6, rows)
    assert list(dict(msa.filtered(min_coverage=50, max_identity=90))) == ["query", "relative"]
    assert list(dict(msa.filtered(min_identity=60))) == ["query", "copy"]
    deep = "fixtures/profiles/deep.afa"
    command(f"profile {deep} --diverse 5 -o thin.a3m")
    assert psifer.Msa.load(deep).filtered(diverse=5).export("a3m") == content("thin.a3m")


def test_a_notebook_gets_the_logo_and_the_report_in_a_sandbox(targets):
    tags = []

    class Reader(html.parser.HTMLParser):
        def handle_starttag(self, tag, attrs):
            tags.append((tag, dict(attrs)))

    command(f"{SEARCH} --out-dir run --write svg,html")
    result = psifer.search(QUERY, targets)
    assert result.profile._repr_svg_().encode() == content(f"run/{ID}.svg")
    Reader().feed(result._repr_html_())
    [(tag, attributes)] = tags
    # The page's links and downloads need rights of their own, but none of the notebook's origin.
    rights = "allow-scripts allow-downloads allow-popups allow-popups-to-escape-sandbox"
    assert (tag, attributes["sandbox"]) == ("iframe", rights)
    assert attributes["srcdoc"] == content(f"run/{ID}.html").decode()
