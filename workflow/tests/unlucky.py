#!/usr/bin/env python3
"""Runs $REAL_PSIFER, but loses the first job of shard 1 once that has saved a round."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

CHECKPOINT = Path("results/queries/P68871.ckpt")


def full_pipe() -> int:
    """A pipe on which any further write waits."""
    _, pipe = os.pipe()
    os.set_blocking(pipe, False)
    with contextlib.suppress(BlockingIOError):
        while True:
            os.write(pipe, b".")
    os.set_blocking(pipe, True)
    return pipe


def lose(command: list[str]) -> None:
    # psifer saves a round before it announces it, so it stops right after its first checkpoint.
    with subprocess.Popen(command, stderr=full_pipe()) as search:
        deadline = time.monotonic() + 60
        while not CHECKPOINT.exists() and search.poll() is None and time.monotonic() < deadline:
            time.sleep(0.05)
        if job := os.environ.get("SLURM_JOB_ID"):
            subprocess.run(["scancel", job], check=True)
        else:
            search.kill()
    sys.exit(128 + signal.SIGKILL)


def main() -> None:
    command = [os.environ["REAL_PSIFER"], *sys.argv[1:]]
    call = command[command.index("--shard") + 1] if "--shard" in command else command[1]
    with Path("calls").open("a") as calls:
        print(call, file=calls)
    if call == "1/3" and Path("calls").read_text().count(call) == 1:
        lose(command)
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
