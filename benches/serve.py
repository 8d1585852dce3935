#!/usr/bin/env python3
"""The server's time over the command's, for one query and for many clients, and its memory.

usage: serve.py [--db tenfold] [--requests 2000]
Both write each query's thinned alignment, with two threads and an index. Each server starts with
an empty cache, and has answered one other query. The clients run on the same cores, and never sleep.
"""

import argparse
import io
import json
import random
import statistics
import subprocess
import tarfile
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

from common import DATA, HERE, PSIFER, read_fasta, run, select, write_fasta

CLIENTS = 20
REPEATS = 5
OPENER = build_opener(ProxyHandler({}))


@contextmanager
def server(db: Path) -> Iterator[tuple[str, int]]:
    """The URL and the process id of a fresh server."""
    with tempfile.TemporaryDirectory() as cache:
        log = Path(cache, "log")
        flags = ["--port", "0", "--threads", "2", "--cache", cache, "--cache-size", "100"]
        with log.open("w") as stderr:
            process = subprocess.Popen([PSIFER, "serve", "-d", db, *flags], stderr=stderr)
        try:
            while "listening on" not in log.read_text() and process.poll() is None:
                time.sleep(0.05)
            url = log.read_text().split()[-1]
            ask(url, "MVHLTPEEKSAVTALWGKVNVDEVGGEALGRLLVVYPWTQRFF")
            yield url, process.pid
        finally:
            process.terminate()
            process.wait()


def ask(url: str, sequence: str) -> bytes:
    """The archive for one query."""
    form = urlencode({"q": f">101\n{sequence}\n", "mode": "env"}).encode()
    ticket = json.load(OPENER.open(f"{url}/ticket/msa", form))
    while ticket["status"] in ("PENDING", "RUNNING"):
        ticket = json.load(OPENER.open(f"{url}/ticket/{ticket['id']}"))
    return bytes(OPENER.open(f"{url}/result/download/{ticket['id']}").read())


def alignment(archive: bytes) -> str:
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        member = tar.extractfile("uniref.a3m")
        return member.read().decode().rstrip("\0") if member else ""


def race(db: Path, queries: dict[str, str], clients: int) -> tuple[float, float]:
    """The seconds of the command and of the server, whose rows must be the same."""
    with tempfile.TemporaryDirectory() as work:
        fasta = write_fasta(Path(work, "queries.fa"), queries)
        flags = ["--threads", 2, "--out-dir", work, "--write", "colabfold", "--max-hits", 1]
        start = time.perf_counter()
        run(PSIFER, "search", "-q", fasta, "-d", db, *flags)
        command = time.perf_counter() - start
        with server(db) as (url, _), ThreadPoolExecutor(clients) as pool:
            start = time.perf_counter()
            archives = list(pool.map(partial(ask, url), queries.values()))
            served = time.perf_counter() - start
        for name, archive in zip(queries, archives, strict=True):
            if (
                alignment(archive)
                != Path(work, f"{name}.colabfold.a3m").read_text().split("\n", 1)[1]
            ):
                raise SystemExit(f"the rows of {name} differ")
    return command, served


def show(label: str, times: list[tuple[float, float]]) -> None:
    command, served = map(statistics.median, zip(*times, strict=True))
    ratios = sorted(served / command for command, served in times)
    spread = f"{statistics.median(ratios):.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f})"
    print(f"{label}: command {command:.2f} s, server {served:.2f} s, ratio {spread}", flush=True)


def memory(db: Path, requests: int) -> None:
    """Print the server's own memory, without mapped files, after each tenth of the requests.

    Each tenth has the same random proteins, less one more residue. So none is in the cache, and
    the work is alike.
    """
    proteins = [
        sequence for _, sequence in read_fasta(DATA / "sprot50.fa") if 20 < len(sequence) < 2000
    ]
    queries = random.Random(1).sample(proteins, requests // 10)
    megabytes = []
    with server(db) as (url, pid), ThreadPoolExecutor(CLIENTS) as pool:
        for part in range(10):
            list(pool.map(partial(ask, url), [query[part:] for query in queries]))
            status = Path(f"/proc/{pid}/status").read_text()
            megabytes.append(int(status.split("RssAnon:")[1].split()[0]) // 1024)
    print(f"MB after each tenth of {requests} requests:", *megabytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--db", choices=["sprot", "sprot50", "tenfold"], default="tenfold")
    parser.add_argument("--requests", type=int, default=2000)
    args = parser.parse_args()
    ten, hundred = (select(DATA / "sprot.fa", HERE / f"data/{it}.ids") for it in ("speed", "batch"))
    with tempfile.TemporaryDirectory() as work:
        db = Path(work, "db.psdb")
        run(PSIFER, "makedb", DATA / f"{args.db}.fa", "-o", db, "--index")
        show("one request", [race(db, {name: it}, 1) for name, it in ten.items()])
        show(
            f"100 requests, {CLIENTS} clients", [race(db, hundred, CLIENTS) for _ in range(REPEATS)]
        )
        memory(db, args.requests)


if __name__ == "__main__":
    main()
