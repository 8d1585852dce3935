"""The tests run the program that cargo has built, or $PSIFER, and talk to loopback alone."""

import socket
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest
from support import Server


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Each test has a folder and a cache of its own. No client can reach its public default."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("no_proxy", "*")
    resolve = socket.getaddrinfo

    def only_loopback(host: str, *rest: Any, **options: Any) -> Any:
        if host != "127.0.0.1":
            pytest.fail(f"a client has asked for {host}")
        return resolve(host, *rest, **options)

    monkeypatch.setattr(socket, "getaddrinfo", only_loopback)


@pytest.fixture
def serve(folder: None) -> Iterator[Callable[..., Server]]:
    """Starts servers, and ends them after the test."""
    servers: list[Server] = []

    def start(*flags: object, **options: Any) -> Server:
        servers.append(Server(*flags, **options))
        return servers[-1]

    yield start
    for server in servers:
        server.process.kill()
        server.process.wait()
        assert "panicked" not in server.log
