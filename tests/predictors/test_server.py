"""The server's rows, cache, limits and ends."""

# mypy: allow-untyped-defs, allow-untyped-calls

import os
import random
import re
import shutil
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import requests
from support import DATABASE, ENVIRONMENTAL, FIXTURES, PSIFER, ROOT, A, B, C, search, unpack


def protein(seed, length):
    return "".join(random.Random(seed).choices("ACDEFGHIKLMNPQRSTVWY", k=length))


def run(*words):
    return subprocess.run([PSIFER, *map(str, words)], capture_output=True, text=True, timeout=60)


def hits(a3m):
    """An alignment without its query and its final NUL."""
    return a3m.rstrip("\0").split("\n", 2)[2]


def connect(server, start):
    connection = socket.create_connection(("127.0.0.1", server.port), timeout=60)
    connection.sendall(start)
    return connection


def read_all(connection):
    with connection, connection.makefile("rb") as reply:
        return reply.read()


def test_the_rows_are_the_commands_in_a_family_that_is_thinned(serve):
    rng = random.Random(1)
    copies = [A[:place] + "W" + A[place + 1 :] for place in rng.choices(range(len(A)), k=1100)]
    deep = Path("deep.fa")
    deep.write_text(DATABASE.read_text() + "".join(f">c{n}\n{c}\n" for n, c in enumerate(copies)))
    flags = ["--rounds", 2, "--max-depth", 50, "--matrix", "BLOSUM45"]
    server = serve(*flags, "--environmental", FIXTURES / "environmental.fa", database=deep)
    log = search(A, *flags, "--write", "a3m,colabfold", "--rows", "all", database=deep)
    assert "x: its 1123 hits are thinned to " in log
    thinned, whole = server.files(A, mode="all"), server.files(A, mode="env-nofilter")
    assert sorted(thinned) == ["pdb70.m8", "uniref.a3m"]
    assert thinned["uniref.a3m"] == Path("run/x.colabfold.a3m").read_text().split("\n", 1)[1] + "\0"
    assert hits(whole["uniref.a3m"]) == hits(Path("run/x.a3m").read_text())
    assert thinned["uniref.a3m"].count(">") < 30 and whole["uniref.a3m"].count(">") == 1124

    again = ["--rounds", 1, "--out-dir", "env", "--write", "a3m", "--rows", "all"]
    run("search", "--profile", "run/x.ckpt", "-d", FIXTURES / "environmental.fa", *again)
    assert hits(whole[ENVIRONMENTAL]) == hits(Path("env/x.a3m").read_text()) != ""


@pytest.mark.parametrize("is_library", [False, True])
def test_the_templates_are_the_commands_hits(serve, is_library):
    templates = FIXTURES / "templates.fa"
    if is_library:
        run("search", "-q", templates, "-d", DATABASE, "--out-dir", "profiles")
        run("makedb", "--profiles", "profiles", "-o", templates := Path("pdb.psdb"))
    server = serve("--templates", templates)
    lines = server.files(B, A)["pdb70.m8"].splitlines()
    ours = [line.split("\t") for line in lines if line.startswith("102\t")]
    search(A)
    table = run("search", "--profile", "run/x.ckpt", "-d", templates, "--rounds", 1).stdout
    assert len(ours) == 2
    for line, theirs in zip(ours, map(str.split, table.splitlines()), strict=True):
        assert line[1] == theirs[1][:4].lower() + "_A" and line[3:10] == theirs[3:10]
        assert 100 * float(line[2]) == pytest.approx(float(theirs[2]), abs=0.06)
        assert float(line[10]) == pytest.approx(float(theirs[10]), rel=0.01, abs=0)
        in_query = sum(map(int, re.findall(r"(\d+)[MI]", line[12])))
        assert in_query == int(line[7]) - int(line[6]) + 1
    assert list(server.files(A, mode="all-notemplates")) == ["uniref.a3m"]


def test_pairs_of_one_chain_of_identical_chains_and_in_the_environmental_database(serve):
    Path("env.fa").write_text(f">a OX=5\n{A}\n>b OX=5\n{B}\n")
    server = serve("--environmental", "env.fa")
    assert server.files(A, mode="pairgreedy-env") == {"pair.a3m": f">101\n{A}\n\0"}
    first, second, end = server.files(A, A, mode="pairgreedy")["pair.a3m"].split("\0")
    assert hits(first) == hits(second) and first.count(">") == 23 and end == ""
    a, b, _ = server.files(A, B, mode="paircomplete-env")["pair.a3m"].split("\0")
    assert a.count(">") == 20 and a.endswith(f">a OX=5\n{A}\n") and b.endswith(f">b OX=5\n{B}\n")


def test_many_clients_get_what_each_would_get_alone_and_a_bad_query_fails_alone(serve):
    chains = [chain[start:] for chain in (A, B, C) for start in range(6)]
    server, alone = serve(), serve()
    with ThreadPoolExecutor(20) as pool:
        bad = [pool.submit(server.submit, A, it) for it in ("MK1V", "ACGT" * 20)]
        assert list(pool.map(server.files, chains)) == [alone.files(it) for it in chains]
    assert [reply.result().json()["status"] for reply in bad] == ["ERROR"] * 2
    assert len(re.findall(r"^job \d+: msa, 1 chain, .* rows$", server.log, re.MULTILINE)) == 18
    assert len(server.log.splitlines()) == 21 and not re.search("[A-Z]{8}|[0-9a-f]{32}", server.log)


def test_the_cache_outlasts_a_restart_and_knows_the_database_and_the_settings(serve):
    database = Path(shutil.copy(DATABASE, "db.fa"))

    def ask(*flags):
        server = serve(*flags, database=database)
        ticket = server.submit(A).json()
        server.process.terminate()
        assert (ticket["status"], server.process.wait()) == ("COMPLETE", 0)
        return ticket["id"], "from the cache" in server.log

    first, _ = ask()
    assert ask() == (first, True)
    others = [ask("--rounds", 1), ask("--inclusion", 0.01), ask("--cache", "elsewhere")]
    database.write_text(DATABASE.read_text().replace("OX=1001", "OX=2001"))
    assert all(ticket != first and not is_cached for ticket, is_cached in [*others, ask()])


def test_a_chain_of_an_earlier_job_needs_no_pass(serve):
    server = serve("--verbose")
    server.files(A, B, mode="pairgreedy")
    passes = server.log.count("round 1:")
    assert server.files(B) == serve().files(B) and server.log.count("round 1:") == passes > 0


def test_the_cache_stays_within_its_size(serve):
    server = serve("--cache", "cache", "--cache-size", 1)
    for seed in range(30):
        server.files(protein(seed, 300))
    sizes = [file.stat().st_size for file in Path("cache").iterdir()]
    assert 800_000 < sum(sizes) <= 1_000_000 and len(sizes) < 60


def test_each_limit_gives_its_refusal(serve):
    server = serve("--max-chains", 2, "--templates", FIXTURES / "templates.fa")
    for reply, code, reason in [
        (server.submit(A, B, C), 400, "limit of 2 chains"),
        (server.submit("W" * 10_001), 400, "limit of 10000 residues"),
        (server.submit("W" * 5_000_000), 413, "limit of 1048576 bytes"),
        (server.submit(A, headers={"Origin": "null"}), 403, "web pages"),
        (server.get("/template/1abc_A"), 404, "without --structures"),
        (server.get("/tickets"), 404, "no such route"),
    ]:
        assert reply.status_code == code and reason in reply.text
    assert server.get("/health").text == "ok\n" and server.get("//queue").json() == {"queued": 0}


def test_slow_clients_are_dropped_while_others_are_served(serve):
    server = serve()
    head = b"POST /ticket/msa HTTP/1.1\r\nHost: x\r\n"
    silent, halting = connect(server, b""), connect(server, head)
    unfinished = connect(server, head + b"Content-Length: 100\r\n\r\nq=")
    assert "uniref.a3m" in server.files(A)
    assert b"limit of 10 s" in read_all(unfinished)
    assert b"200 OK" not in read_all(silent) + read_all(halting)


def test_no_ticket_or_name_becomes_a_path(serve):
    Path("pdb").mkdir()
    for file in "pdb/1abc.cif", "pdb/9xyz.cif", "2abc.cif":
        Path(file).write_text("data_\n")
    server = serve("--templates", FIXTURES / "templates.fa", "--structures", "pdb")
    for name in "psifer-secret", "..%2F..%2F2abc.cif", "%00":
        assert server.get(f"/result/download/{name}").status_code == 400
        assert server.get(f"/ticket/{name}").json()["status"] == "RATELIMIT"
    files = unpack(server.get("/template/..%2F2abc_A,2abc_A,9xyz_A,1abc_A,1abc_A").content)
    assert sorted(files) == ["1abc.cif", "pdb70_a3m.ffdata", "pdb70_a3m.ffindex"]
    assert server.get("/template/" + ",".join(["1abc_A"] * 21)).status_code == 400
    os.remove("pdb/1abc.cif")
    with pytest.raises(requests.RequestException):
        server.get("/template/1abc_A")


def test_every_route_but_the_health_needs_the_key(serve):
    Path("keys").write_text("sesame\n")
    server, key = serve("--keys", "keys"), {"X-API-Key": "sesame"}
    ticket = server.submit(A, headers=key).json()["id"]
    assert server.submit(A).status_code == server.submit(A, mode="pairgreedy").status_code == 401
    for route in f"/ticket/{ticket}", f"/result/download/{ticket}", "/queue", "/template/1abc_A":
        assert server.get(route, headers={"X-API-Key": "sesam"}).status_code == 401
        assert server.get(route, headers=key).status_code != 401
    assert server.get("/health").ok and "sesam" not in server.log


def test_a_start_that_cannot_work_is_refused(serve):
    server = serve("--cache", "cache", database=FIXTURES / "environmental.fa")
    assert "the database has no taxa" in server.log
    library = ROOT / "fixtures/formats/v2-library.psdb"
    for flags, code, cause in [
        (["--host", "0.0.0.0", "--port", 0], 2, "add --keys, --users or --trusted-network"),
        (["--port", server.port], 2, "cannot listen on 127.0.0.1"),
        (["--port", 0, "--cache", "cache"], 4, "cache: another run is writing it"),
        (["--port", 0, "--keys", "none"], 1, "none: No such file"),
        (["--port", 0, "--environmental", library], 3, "this is a library"),
        (["--port", 0, "--templates", DATABASE, "--structures", "cache"], 1, "no template has"),
    ]:
        done = run("serve", "-d", DATABASE, *flags)
        assert done.returncode == code and cause in done.stderr, done.stderr


@pytest.mark.parametrize("end", [signal.SIGTERM, signal.SIGKILL])
def test_a_full_queue_and_a_restart_send_clients_back_to_submit(serve, end):
    demo, flags = ROOT / "fixtures/demo/database.fa", ["--exhaustive", "--max-queue", 1]
    server = serve(*flags, "--threads", 1, database=demo)
    done = server.submit(A).json()["id"]
    archive = server.files(A)
    # These take minutes.
    slow = server.submit(*(protein(seed, 5000) for seed in range(100))).json()
    assert slow["status"] == "RUNNING" and server.get("/queue").json() == {"queued": 1}
    assert server.get(f"/result/download/{slow['id']}").status_code == 400
    assert server.submit(B).json()["status"] == "RATELIMIT"
    assert server.submit(A).json()["status"] == "COMPLETE"
    server.process.send_signal(end)
    assert server.process.wait() == (0 if end == signal.SIGTERM else -end)

    server = serve(*flags, database=demo, port=server.port)
    assert server.get(f"/ticket/{slow['id']}").json()["status"] == "RATELIMIT"
    assert unpack(server.get(f"/result/download/{done}").content) == archive


def test_sigterm_lets_a_download_finish(serve):
    Path("pdb").mkdir()
    structure = random.Random(1).randbytes(8_000_000).hex()
    Path("pdb/1abc.cif").write_text(structure)
    server = serve("--templates", FIXTURES / "templates.fa", "--structures", "pdb")
    reply = server.get("/template/1abc_A", stream=True)
    server.process.terminate()
    server.wait_for("stopping")
    assert unpack(reply.content)["1abc.cif"] == structure and server.process.wait() == 0
