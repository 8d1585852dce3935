"""The predictors' own clients and readers, on the server's replies and the command's files."""

# mypy: allow-untyped-defs, allow-untyped-calls

import gzip
import json
import re
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml
from boltz.data import const
from boltz.data.msa import mmseqs2 as boltz
from colabfold import colabfold
from protenix.web_service.colab_request_utils import run_mmseqs2_service
from support import FIXTURES, A, B, C, definitions, partners, search

# Python 3.12 warns of the way in which the clients unpack archives.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def ask_colabfold(server, chains, **options):
    return colabfold.run_mmseqs2(chains, "tmp", host_url=server.url, user_agent="test", **options)


def titles(a3m):
    return a3m.splitlines()[::2]


@pytest.mark.parametrize(("strategy", "count"), [("greedy", 22), ("complete", 16)])
def test_colabfold_makes_the_commands_file_of_the_servers_replies(serve, strategy, count):
    server = serve()
    unpaired = ask_colabfold(server, [A, B, C], use_env=False)
    paired = ask_colabfold(server, [A, B, C], use_pairing=True, pairing_strategy=strategy)
    pairs = list(zip(*map(titles, paired), strict=True))[1:]
    assert len(pairs) == count and all(len(partners(list(pair))) == 1 for pair in pairs)

    names = ["msa_to_str", "pair_msa", "pair_sequences", "pad_sequences"]
    write = definitions("colabfold", "input.py", names)["msa_to_str"]
    search(f"{A}:{B}:{A}:{C}", "--write", "colabfold", "--pairing", strategy)
    written = Path("run/x.colabfold.a3m").read_text()
    assert write(unpaired, paired, [A, B, C], [2, 1, 1]) + "\n" == written


@pytest.mark.parametrize(("chains", "copies"), [([A], [1]), ([A, A], [2]), ([A, B, B], [1, 2])])
def test_colabfold_reads_the_commands_file(chains, copies):
    search(":".join(chains), "--write", "colabfold")
    names = ["unserialize_msa", "normalize_a3m"]
    read = definitions("colabfold", "batch.py", names, mk_mock_template=len)["unserialize_msa"]
    unpaired, _, distinct, counts, _ = read([Path("run/x.colabfold.a3m").read_text()], chains)
    assert (distinct, counts) == (list(dict.fromkeys(chains)), copies)
    assert [len(titles(a3m)) for a3m in unpaired] == [24] * len(copies)


def test_boltz_makes_the_commands_tables_of_the_servers_replies(serve):
    Path("keys").write_text("sesame\n")
    server = serve("--keys", "keys")
    scope = {"run_mmseqs2": boltz.run_mmseqs2, "const": const, "click": SimpleNamespace(echo=print)}
    compute = definitions("boltz", "main.py", ["compute_msa"], **scope)["compute_msa"]
    compute({"A": A, "B": B, "D": C}, "x", Path(), server.url, "greedy", api_key_value="sesame")

    search(f"{A}:{B}:{A}:{C}", "--write", "boltz")
    entities = yaml.safe_load(Path("run/x.boltz.yaml").read_text())["sequences"]
    proteins = [entity["protein"] for entity in entities]
    assert [(it["id"], it["sequence"]) for it in proteins] == [
        (["A", "C"], A),
        (["B"], B),
        (["D"], C),
    ]

    def as_read(path):
        """Boltz reads only the first row of each sequence."""
        rows: dict[str, str] = {}
        for line in Path(path).read_text().splitlines():
            rows.setdefault(line.partition(",")[2], line)
        return list(rows.values())

    for protein in proteins:
        ours = Path(protein["msa"]).read_text().splitlines()
        assert len(ours) == 25 and ours == as_read(f"{protein['id'][0]}.csv")


def test_boltz_gets_in_by_a_password_and_shows_why_it_is_refused(serve, caplog):
    Path("users").write_text("ann:open sesame\n")
    url = serve("--users", "users").url
    login = {"host_url": url, "msa_server_username": "ann"}
    with pytest.raises(Exception, match="giving errors"):
        boltz.run_mmseqs2(A, msa_server_password="sesame", **login)
    assert "needs a valid key" in caplog.text
    (a3m,) = boltz.run_mmseqs2(A, msa_server_password="open sesame", use_filter=False, **login)
    assert len(titles(a3m)) == 25


def test_protenix_pairs_three_chains_as_the_server_has(serve):
    options = {"host_url": serve().url, "user_agent": "test", "server_mode": "colabfold"}
    records = [f">query_{n}\n{chain}" for n, chain in enumerate([A, B, C])]
    run_mmseqs2_service(records[1], "single", **options)
    assert len(titles(Path("single/1/non_pairing.a3m").read_text())) == 24

    query = "\n".join(records)
    run_mmseqs2_service(query, "all", use_pairing=True, pairing_strategy="greedy", **options)
    chains = [titles(Path(f"all/{n}/pairing.a3m").read_text())[1:] for n in range(3)]
    pairs = list(zip(*chains, strict=True))
    assert len(pairs) == 22 and all(len(partners(list(pair))) == 1 for pair in pairs)
    # Protenix takes what follows the second underscore for the species.
    species = [{re.findall(r"^>UniRef100_[^_]+_([^_/]+)", it)[0] for it in pair} for pair in pairs]
    assert species == [{str(number)} for number in range(1, 23)]


def test_alphafold_3_would_pair_as_the_command_has():
    search(f"{A}:{B}:{A}:{C}", "--write", "af3")
    job = json.loads(Path("run/x.af3.json").read_text())
    assert (job["name"], job["dialect"], job["version"]) == ("x", "alphafold3", 1)
    by_species: dict[str, list[str]] = {}
    for chain, ids, entity in zip([A, B, C], ["AC", "B", "D"], job["sequences"], strict=True):
        protein = entity["protein"]
        assert (protein["id"], protein["sequence"], protein["templates"]) == ([*ids], chain, [])
        for a3m in protein["unpairedMsa"], protein["pairedMsa"]:
            rows = [re.sub("[a-z]", "", row) for row in a3m.splitlines()[1::2]]
            assert rows[0] == chain and {len(row) for row in rows} == {len(chain)}
        for title in titles(protein["pairedMsa"])[1:]:
            uniprot = r">(?:tr|sp)\|[A-Z0-9]{6,10}\|[A-Z0-9]{1,10}_([A-Z0-9]{1,5})"
            by_species.setdefault(re.findall(uniprot, title)[0], []).append(title)
    assert len(by_species) == 22
    assert all(len(rows) > 1 and len(partners(rows)) == 1 for rows in by_species.values())


def test_colabfold_gets_environmental_rows_and_templates_that_hhsearch_reads(serve):
    Path("pdb/ab").mkdir(parents=True)
    Path("pdb/ab/1abc.cif.gz").write_bytes(gzip.compress(b"data_1ABC\n"))
    databases = ["--environmental", FIXTURES / "environmental.fa", "--structures", "pdb"]
    server = serve(*databases, "--templates", FIXTURES / "templates.fa")
    assert "1 of 2 templates have no structure" in server.log
    (a, c), (folder, none) = ask_colabfold(server, [A, C], use_templates=True)
    assert titles(a)[-2:] == [">101", ">env_A"] and titles(c)[-1] == ">102" and none is None
    assert Path(folder, "1abc.cif").read_text() == "data_1ABC\n"

    Path("a.a3m").write_text(a)
    hhsearch = ["hhsearch", "-i", "a.a3m", "-d", f"{folder}/pdb70", "-o", "a.hhr"]
    subprocess.run(hhsearch, check=True, capture_output=True)
    assert re.findall("^>(.*)", Path("a.hhr").read_text(), re.MULTILINE) == ["1abc_A"]


def test_a_client_whose_server_was_killed_submits_again(serve, monkeypatch):
    ticket = {"id": "0" * 32, "status": "RUNNING"}
    server, post = serve(), boltz.requests.post
    replies = [SimpleNamespace(status_code=200, json=lambda: ticket)]
    monkeypatch.setattr(
        boltz.requests, "post", lambda *a, **k: replies.pop() if replies else post(*a, **k)
    )
    monkeypatch.setattr(boltz, "time", SimpleNamespace(sleep=print))
    (a3m,) = boltz.run_mmseqs2(A, use_env=False, host_url=server.url)
    assert len(titles(a3m)) == 24 and "no job has this ticket" in server.log
