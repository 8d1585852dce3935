"""Databases and libraries are those that the command builds and searches."""

# mypy: allow-untyped-defs

import random
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from support import QUERY, command, content

import psifer

TARGETS = "fixtures/formats/targets.fa"
FAMILIES = "fixtures/library/families.sto.gz"
TAXDUMP = "fixtures/taxonomy/taxdump"


def test_every_way_of_building_gives_the_commands_file():
    command(f"makedb {TARGETS} -o command.psdb")
    records = list(SeqIO.parse(TARGETS, "fasta"))
    letters = {it.description: str(it.seq) for it in records}
    built = psifer.Database.build(TARGETS, "built.psdb")
    assert (len(built), built.residues) == (len(records), sum(map(len, records)))
    assert content("built.psdb") == content("command.psdb")
    for source in (iter(records), letters, letters.items()):
        psifer.Database.from_sequences(source).save("saved.psdb")
        assert content("saved.psdb") == content("command.psdb")


def test_a_record_that_no_fasta_file_gave_keeps_its_id_and_description():
    letters = Seq("".join(QUERY.splitlines()[1:]))
    records = [SeqRecord(letters, id="a"), SeqRecord(letters, id="b", description="the second")]
    result = psifer.search(QUERY, psifer.Database.from_sequences(records))
    assert [hit.title for hit in result.hits] == ["a", "b the second"]


def test_a_large_database_gets_its_index():
    # An index starts at 2**24 residues.
    table = bytes(psifer.ALPHABET.encode()[byte % 20] for byte in range(256))
    noise = random.Random(1)
    lines = (b">%d\n%s\n" % (n, noise.randbytes(1 << 13).translate(table)) for n in range(2049))
    Path("large.fa").write_bytes(b"".join(lines))
    psifer.Database.build(["large.fa"], "large.psdb", index=True)
    own = content("large.psdb.seeds")
    Path("large.psdb.seeds").unlink()
    command("makedb --index large.psdb")
    assert own == content("large.psdb.seeds")


def test_a_library_names_the_folds_of_a_profile(targets):
    command(f"makedb --profiles {FAMILIES} -o command.psdb")
    library = psifer.Database.build_library(FAMILIES, "folds.psdb")
    assert content("folds.psdb") == content("command.psdb")
    assert (library.is_library, targets.is_library, len(library)) == (True, False, 20)

    flags = f"-d {TARGETS} --library folds.psdb --format domains --out-dir run"
    expected = command(f"search -q fixtures/formats/query.fa {flags}")
    profile = psifer.search(QUERY, targets).profile
    assert psifer.search(profile, library).report("domains") == expected != ""

    command(f"makedb --profiles run {FAMILIES} -o command.psdb")
    psifer.Database.build_library([profile, FAMILIES], "mixed.psdb")
    assert content("mixed.psdb") == content("command.psdb")


def test_taxa_are_chosen_and_named():
    query, proteins = "fixtures/taxonomy/query.fa", "fixtures/taxonomy/uniprot.fa"
    columns = "table sseqid evalue ssciname"
    flags = f"--taxa 2759 --exclude-taxa 10090 --taxdump {TAXDUMP} --format '{columns}'"
    expected = command(f"search -q {query} -d {proteins} {flags}")
    part = psifer.Database(proteins).within_taxa([2759], exclude=[10090], taxdump=TAXDUMP)
    result = psifer.search(Path(query).read_text(), part.with_taxon_names(TAXDUMP))
    assert [hit.id for hit in result.hits] == ["sp|P00001|A_HUMAN"]
    assert result.report(columns) == expected


def test_a_hit_has_its_familys_names_and_a_host_its_segments():
    families = ["fixtures/domains/families.sto.gz", "fixtures/domains/toy.hmm"]
    library = psifer.Database.build_library(families, "lib.psdb")
    (toy,) = psifer.search_many("fixtures/domains/toy.fa", library)
    hit = toy.hits[0]
    assert (hit.name, hit.accession, hit.clan) == ("Toy", "PF99999.1", None)
    assert (hit.description, hit.alignments[0].coverage) == ("A toy family", 1)

    search = "search -q fixtures/domains/nested.fa -d lib.psdb"
    rounds = list(psifer.search_many("fixtures/domains/nested.fa", library))
    segments = rounds[0].hits[0].alignments[0].segments
    spelled = ",".join(f"{start + 1}-{end}" for start, end in segments)
    assert len(segments) == 2
    assert command(f"{search} --format 'domains qsegments'").split()[0] == spelled
    psifer.save_report(rounds, "all.gff3", "gff3")
    assert content("all.gff3").decode() == command(f"{search} --format gff3")


def test_each_model_of_a_file_is_a_query(targets):
    files = ["fixtures/input/family.hmm", "fixtures/domains/toy.hmm"]
    Path("models.hmm").write_bytes(b"".join(map(content, files)))
    with pytest.warns(psifer.PsiferWarning, match="Toy: no hits"):
        rounds = list(psifer.search_many("models.hmm", targets, rounds=1))
    assert [it.query_id for it in rounds] == ["family", "Toy"]
    expected = command(f"search --profile models.hmm -d {TARGETS} --rounds 1")
    assert "".join(it.report() for it in rounds) == expected != ""
