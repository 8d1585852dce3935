"""A server on loopback, and the made-up proteins of fixtures/complexes/."""

import ast
import importlib.util
import io
import os
import subprocess
import tarfile
import time
from pathlib import Path
from typing import Any

import requests

ROOT = Path(__file__).resolve().parents[2]
PSIFER = os.path.abspath(os.environ.get("PSIFER", ROOT / "target/debug/psifer"))
FIXTURES = ROOT / "fixtures/complexes"
DATABASE = FIXTURES / "database.fa"
A, B, C = (FIXTURES / "query.fa").read_text().split()[1].split(":")

ENVIRONMENTAL = "bfd.mgnify30.metaeuk30.smag30.a3m"


class Server:
    """`psifer serve`, started in the current folder."""

    def __init__(self, *flags: object, database: Path = DATABASE, port: int = 0):
        self._log = Path(f"log-{time.monotonic_ns()}")
        command = [PSIFER, "serve", "-d", database, "--port", port, *flags]
        with self._log.open("w") as log:
            self.process = subprocess.Popen([str(word) for word in command], stderr=log)
        self.port = int(self.wait_for("listening on").rpartition(":")[2])
        self.url = f"http://127.0.0.1:{self.port}"

    @property
    def log(self) -> str:
        return self._log.read_text()

    def wait_for(self, words: str) -> str:
        """The first line of the log that has these words."""
        while words not in self.log:
            assert self.process.poll() is None or words in self.log, self.log
            time.sleep(0.02)
        return next(line for line in self.log.splitlines() if words in line)

    def get(self, route: str, **options: Any) -> requests.Response:
        return requests.get(self.url + route, timeout=60, **options)

    def submit(self, *chains: str, mode: str = "all", **options: Any) -> requests.Response:
        route = "pair" if mode.startswith("pair") else "msa"
        form = {"q": "".join(f">{101 + n}\n{it}\n" for n, it in enumerate(chains)), "mode": mode}
        return requests.post(f"{self.url}/ticket/{route}", form, timeout=60, **options)

    def files(self, *chains: str, mode: str = "all") -> dict[str, str]:
        """The members of a job's archive."""
        ticket = self.submit(*chains, mode=mode).json()
        while ticket["status"] in ("PENDING", "RUNNING"):
            ticket = self.get(f"/ticket/{ticket['id']}").json()
        assert ticket["status"] == "COMPLETE", self.log
        return unpack(self.get(f"/result/download/{ticket['id']}").content)


def unpack(archive: bytes) -> dict[str, str]:
    with tarfile.open(fileobj=io.BytesIO(archive), mode="r:gz") as tar:
        members = {member.name: tar.extractfile(member) for member in tar}
        return {name: file.read().decode() for name, file in members.items() if file}


def search(query: str, *flags: object, database: Path = DATABASE) -> str:
    """Run the command on the record `x`, with its files going to run/, and give its messages."""
    Path("q.fa").write_text(f">x\n{query}\n")
    command = [PSIFER, "search", "-q", "q.fa", "-d", database, "--out-dir", "run", *flags]
    return subprocess.run([*map(str, command)], check=True, capture_output=True, text=True).stderr


def partners(titles: list[str]) -> set[str]:
    """The species and copy, such as "031", of each row that has any."""
    return {title.partition("|Q0")[2][1:4] for title in titles if "|Q0" in title}


def definitions(package: str, file: str, names: list[str], **scope: object) -> dict[str, Any]:
    """Some functions of an installed module that would import a neural network as a whole."""
    spec = importlib.util.find_spec(package)
    assert spec and spec.submodule_search_locations, f"{package} is not installed"
    path = Path(spec.submodule_search_locations[0], file)
    nodes = ast.parse(path.read_text()).body
    wanted = [it for it in nodes if isinstance(it, ast.FunctionDef) and it.name in names]
    source = "\n".join(["from __future__ import annotations", *map(ast.unparse, wanted)])
    exec(compile(source, path, "exec"), scope)
    return scope
