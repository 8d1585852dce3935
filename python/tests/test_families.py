"""Families, conservation, variants and updates are the command's."""

# mypy: allow-untyped-defs

import pickle
from pathlib import Path

import numpy
import pandas
import pytest
from Bio import SeqIO
from support import DEMO, ID, QUERY, SEARCH, command, content

import psifer


def test_the_domains_of_a_range_survive_a_pickle():
    query = list(SeqIO.parse("fixtures/demo/queries.fa", "fasta"))[-1]
    SeqIO.write(query, "q.fa", "fasta")
    flags = "--range 38-92 --rows domains --min-coverage 90 --no-insertions --write afa,fasta"
    table = command(f"search -q q.fa -d {DEMO} --out-dir run {flags} --format 6,qstart,sacc")
    profile = psifer.Profile(query).within(37, 92)
    result = psifer.search(profile, psifer.Database(DEMO), rows="domains")
    frame = pandas.DataFrame(result.alignments)
    assert len(frame) > len(result.hits) and profile.start == 37
    assert table == "".join(f"{it.query_start + 1}\t{it.id}\n" for it in frame.itertuples())
    for each in result, pickle.loads(pickle.dumps(result)):
        msa = pickle.loads(pickle.dumps(each.msa)).filtered(min_coverage=90, insertions=False)
        assert msa.export("afa") == content("run/P00974.afa")
        assert each.export("fasta", min_coverage=90) == content("run/P00974.fasta")
    with pytest.raises(ValueError, match="writes neither"):
        result.export("pssm", min_coverage=90)
    with pytest.raises(ValueError, match="outside P00974/38-92"):
        profile.within(0, 37)


def test_a_file_that_a_limit_has_cut_gives_a_warning(targets):
    with pytest.warns(psifer.PsiferWarning, match="only the best 3 of 12 hits"):
        psifer.search(QUERY, targets, max_hits=3).export("fasta")


def test_conservation_and_unrounded_scores(targets):
    command(f"{SEARCH} --out-dir run --write columns")
    table = pandas.read_csv(f"run/{ID}.columns.csv")
    profile = psifer.search(QUERY, targets).profile
    for name in "depth", "observations", "information", "gap_share":
        assert numpy.allclose(getattr(profile, name), table[name], rtol=0, atol=0.0051)
    assert profile.consensus == "".join(table["consensus"])
    error = abs(profile.unrounded_scores - profile.scores)
    assert 0.4 < error.max() <= 0.5
    assert numpy.isnan(psifer.Profile.load("fixtures/formats/v1.ckpt").gap_share).all()


def test_variants(targets):
    command(f"{SEARCH} --out-dir run --write mutations")
    table = pandas.read_csv(f"run/{ID}.mutations.csv")
    msa = psifer.search(QUERY, targets).msa
    scores = msa.score_variants(table["mutant"])
    assert numpy.allclose(scores, table["score"], rtol=0, atol=0.00051)
    assert (scores == msa.mutation_scores[msa.mutation_scores != 0]).all()
    first, last = table["mutant"].iloc[[0, -1]]
    assert msa.score_variants(f"{first}:{last}") == [scores[0] + scores[-1]]
    with pytest.raises(ValueError, match="the query has M at 1"):
        msa.score_variants(["A1G"])


def test_an_update_keeps_the_settings_and_marks_the_new_hits(targets):
    records = list(SeqIO.parse("fixtures/formats/targets.fa", "fasta"))
    old = psifer.Database.from_sequences(records[2:])
    earlier = psifer.search(QUERY, old, rounds=1, exclude_ids=[records[5].id])
    assert {hit.new for hit in earlier.hits} == {None}
    [result] = psifer.search_many([earlier.checkpoint.for_update()], targets)
    assert {hit.id for hit in result.hits if hit.new} == {it.id for it in records[:2]}
    assert [hit.id for hit in result.hits if not hit.included] == [records[5].id]
    earlier.save("earlier.ckpt")
    update = command("search --update earlier.ckpt -d fixtures/formats/targets.fa")
    assert result.number == 1 and result.report("table std new") == update


def test_a_hit_has_its_taxon_and_its_sequence():
    path = "fixtures/taxonomy/uniprot.fa"
    database = psifer.Database(path)
    result = psifer.search(Path("fixtures/taxonomy/query.fa").read_text(), database)
    hits = {hit.id: hit for hit in result.hits}
    taxa = [(hits[it].taxid, hits[it].taxon) for it in ("sp|P00001|A_HUMAN", "retired", "unknown")]
    assert taxa == [(9606, "Homo sapiens"), (662101, None), (None, None)]
    records = {it.id: (it.description, str(it.seq)) for it in SeqIO.parse(path, "fasta")}
    assert {id: (hit.title, hit.sequence) for id, hit in hits.items()} == records
    assert database.fetch(records) == list(records.values())
    with pytest.raises(ValueError, match="no sequence has the id absent"):
        database.fetch("absent")
