"""Searches give the command's hits, however the query and the settings come."""

# mypy: allow-untyped-defs

import itertools
import logging
from pathlib import Path

import pandas
import pytest
from Bio import SeqIO
from support import DEMO, DEMO_QUERIES, ID, QUERY, ROOT, SEARCH, command, content

import psifer

LETTERS = "".join(QUERY.splitlines()[1:])
MIXTURE = ROOT / "fuzz/seeds/tables/ucsc"

SETTINGS: list[dict[str, object]] = [
    {},
    {"method": "psiblast", "composition": "scale", "matrix": "PAM70", "seg": True},
    {"gap_open": 9, "gap_extend": 2, "sensitivity": "high", "purge": "off"},
    {"inclusion": 1e-5, "max_depth": 9, "without": "guard", "dbsize": 99999},
    {"exhaustive": True, "ungapped": True, "evalue": 1e-3, "max_hits": 4},
    {"purge": 80, "min_block": 9, "pseudocounts": "entropy", "prior_count": 3},
    {"pseudocounts": "entropy", "entropy_scale": 0.1, "entropy_exponent": 0.5},
    {"weights": "psic", "subfamilies": "subfamilies", "observations": "psic"},
    {"pseudocounts": "dirichlet", "mixture": MIXTURE, "rounds": 1, "rows": "domains"},
]


def test_hits_are_the_rows_of_the_table():
    columns = "qseqid sseqid slen included pident qstart qend sstart send qseq sseq assigned"
    table = command(
        f"search -q {DEMO_QUERIES} -d {DEMO} --format 'table {columns} evalue bitscore'"
    )
    rows = [line.split("\t") for line in table.splitlines()]
    results = psifer.search_many(DEMO_QUERIES, psifer.Database(DEMO))
    found = [(hit, it) for result in results for hit in result.hits for it in hit.alignments]
    assert len(found) == len(rows) > 500
    for (hit, it), row in zip(found, rows):
        names = [hit.query_id, hit.id, hit.length, int(hit.included), f"{it.identity:.3f}"]
        places = [it.query_start + 1, it.query_end, it.target_start + 1, it.target_end]
        cells = [*names, *places, it.query_letters, it.target_letters, int(it.assigned)]
        assert list(map(str, cells)) == row[:-2]
        assert it.evalue == pytest.approx(
            float(row[-2]), rel=0.5 if it.evalue < 0.1 else 0.05, abs=0
        )
        assert it.bits == pytest.approx(float(row[-1]), abs=1)


def test_hits_make_a_data_frame(targets):
    columns = "sseqid qend sstart slen"
    rows = [it.split() for it in command(f"{SEARCH} --format 'table {columns}'").splitlines()]
    frame = pandas.DataFrame(psifer.search(QUERY, targets).hits)
    frame["sstart"] = frame.target_start + 1
    assert frame[["id", "query_end", "sstart", "length"]].astype(str).values.tolist() == rows
    assert (frame.evalue.dtype, frame.included.dtype) == (float, bool)
    assert "alignments" not in frame


def test_a_hit_knows_when_it_was_first_included():
    rounds = list(psifer.iterate(QUERY, psifer.Database(DEMO), rounds=3))
    first: dict[str, tuple[int, float]] = {}
    for round in rounds:
        for hit in round.hits:
            if hit.included:
                first.setdefault(hit.id, (round.number, hit.evalue))
    assert len(first) > 10
    for hit in rounds[-1].hits:
        assert (hit.first_round, hit.first_evalue) == first.get(hit.id, (None, None))


@pytest.mark.parametrize("settings", SETTINGS, ids=" ".join)
def test_each_keyword_is_its_flag(targets, settings):
    Path("subfamilies").write_text(f"{ID} a\n")
    flags = [f"--{name.replace('_', '-')} {value}" for name, value in settings.items()]
    line = f"{SEARCH} --out-dir run --write mutations {' '.join(flags)}"
    table = command(line.replace(" True", ""))
    result = psifer.search(QUERY, targets, **settings)
    assert result.report() == table
    assert result.export("ckpt") == content(f"run/{ID}.ckpt")
    assert result.export("mutations") == content(f"run/{ID}.mutations.csv")


def test_every_declared_keyword_is_tested_and_described():
    tested = {name for settings in SETTINGS for name in settings} | {"include_ids", "exclude_ids"}
    assert tested - {"rounds"} == set(psifer.Settings.__annotations__)
    described = f"{psifer.Settings.__doc__}{psifer.ProfileSettings.__doc__}"
    assert [name for name in tested if f" {name}: " not in described] == ["rounds"]


def test_a_query_comes_in_many_forms(targets):
    record = SeqIO.read("fixtures/formats/query.fa", "fasta")
    columns = "table sseqid evalue btop"
    expected = command(f"{SEARCH} --format '{columns}'")
    for query in (QUERY, record, (record.description, LETTERS), psifer.Profile(record)):
        result = psifer.search(query, targets)
        assert (result.query_id, result.profile.title) == (ID, record.description)
        assert result.report(columns) == expected
    for query in (LETTERS, LETTERS.lower(), LETTERS.encode(), record.seq):
        assert psifer.search(query, targets).report(columns) == expected


def test_an_endless_stream_is_searched_as_it_is_read(targets):
    numbers = itertools.count()
    queries = ((f"q{number}", LETTERS) for number in numbers)
    results = psifer.search_many(queries, targets, rounds=1, threads=2)
    assert next(numbers) == 0
    assert [it.query_id for it in itertools.islice(results, 70)] == [f"q{n}" for n in range(1, 71)]
    assert next(numbers) < 300


def test_a_file_of_ids_is_read_before_the_first_result_is_asked_for(targets):
    unwanted = psifer.search(QUERY, targets).hits[0].id
    Path("ids").write_text(unwanted)
    with open("ids") as ids:
        results = psifer.search_many([QUERY], targets, exclude_ids=ids)
    assert [it.included for it in next(results).hits if it.id == unwanted] == [False]


def test_a_bad_query_costs_no_other_its_result(targets):
    queries = {"a": LETTERS, "b": "MK!V", "c": LETTERS}
    Path("queries.fa").write_text("".join(f">{id}\n{it}\n" for id, it in queries.items()))
    for source in (queries, Path("queries.fa")):
        results = psifer.search_many(source, targets)
        assert next(results).query_id == "a"
        with pytest.raises(ValueError, match="!"):
            next(results)
        with pytest.warns(psifer.PsiferWarning, match="skipped.*!"):
            kept = [it.query_id for it in psifer.search_many(source, targets, skip_bad=True)]
        assert kept == ["a", "c"]


def test_iteration_gives_each_round_of_the_command(caplog):
    query = Path("fixtures/demo/query.fa")
    table = command(f"search -q {query} -d {DEMO} --all-rounds --format commented")
    caplog.set_level(logging.INFO, "psifer")
    iteration = psifer.iterate(query.read_text(), psifer.Database(DEMO))
    rounds = list(iteration)
    assert [it.number for it in rounds] == [1, 2, 3]
    assert iteration.finish() is rounds[-1]
    assert [it.split(": ")[1] for it in caplog.messages] == ["round 1", "round 2", "round 3"]
    psifer.save_report(rounds, "all.tsv", "commented")
    assert Path("all.tsv").read_text() == table


def test_steering_and_resuming_are_the_commands(targets):
    unwanted = command(f"{SEARCH} --rounds 1 --out-dir run").splitlines()[3].split()[1]
    saved = psifer.Checkpoint.load(f"run/{ID}.ckpt")
    assert (saved.rounds, saved.profile.id) == (1, ID)
    Path("ids").write_text(unwanted)
    command(f"{SEARCH} --out-dir run --resume --exclude-ids ids")

    iteration = psifer.iterate(QUERY, targets)
    next(iteration)
    iteration.steer(exclude_ids=[unwanted])
    resumed = psifer.search_many([saved, saved], targets, exclude_ids=iter([unwanted]))
    for result in (iteration.finish(), *resumed):
        assert [hit.included for hit in result.hits if hit.id == unwanted] == [False]
        assert result.export("ckpt") == content(f"run/{ID}.ckpt")

    command(f"{SEARCH} --out-dir forced --include-ids ids --inclusion 1e-300")
    forced = psifer.search(QUERY, targets, include_ids=unwanted, inclusion=1e-300)
    assert forced.export("ckpt") == content(f"forced/{ID}.ckpt")


def test_a_checkpoint_of_the_first_release_is_resumed():
    database = psifer.Database("fixtures/formats/v1.psdb")
    result = psifer.search(psifer.Checkpoint.load("fixtures/formats/v1.ckpt"), database, rounds=2)
    assert result.export("pssm") == content("fixtures/formats/v1.pssm")
