#!/usr/bin/env python3
"""Checks that the workflow gives the bytes of a single run, though it loses a job on the way."""

import argparse
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from copies import Node

HERE = Path(__file__).resolve().parent
DEMO = HERE.parents[1] / "fixtures" / "demo"

# A shell would run or split these names, and Snakemake would fill in the braces.
QUERIES = "-my {queries} $(touch mistake) 'é'.fa"
SEQUENCES = 'data; touch mistake `touch mistake` "{x}".fa'
EXCLUDED = "not {these} $(touch mistake).txt"
DISK = "node's {disk} $(touch mistake)"
ODD_RECORD = (
    ">../$(touch${IFS}mistake)|{x}\nMSDKIIHLTDDSFDTDVLKADGAILVDFWAEWCGPCKMIAPILDEIADEYQGKLTV\n"
)

OPTIONS = ["--rounds", "3", "--exclude-ids", EXCLUDED]
EXECUTORS = {
    "local": "--cores 2",
    "slurm": "--executor slurm --jobs 3 --default-resources mem_mb=200 runtime=5"
    " --slurm-no-account --slurm-status-command squeue"
    " --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2",
}


def contents(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir()}


class Trial:
    """The workflow and single runs, side by side in one folder."""

    def __init__(self, folder: Path, psifer: Path, executor: str) -> None:
        self.folder, self.psifer, self.executor = folder, psifer, executor
        # Repeats of one id fall into different shards, which must agree on their file names.
        first = (DEMO / "query.fa").read_text()
        (folder / QUERIES).write_text((DEMO / "queries.fa").read_text() + ODD_RECORD + first)
        (folder / EXCLUDED).write_text("P02020\n")
        shutil.copy(DEMO / "database.fa", folder / SEQUENCES)

    def snakemake(self, **settings: object) -> None:
        config = {"queries": QUERIES, "shards": 3, "threads": 1, "options": OPTIONS, **settings}
        (self.folder / "config.json").write_text(json.dumps(config))
        self.invoke(*EXECUTORS[self.executor].split())

    def invoke(self, *flags: str) -> str:
        command = ["snakemake", "--snakefile", str(HERE.parent / "Snakefile")]
        command += ["--configfile", "config.json", *flags]
        environment = os.environ | {"REAL_PSIFER": str(self.psifer), "NODE": str(self.folder)}
        run = subprocess.run(
            command, cwd=self.folder, env=environment, capture_output=True, text=True, timeout=600
        )
        logs = [log.read_text() for log in self.folder.glob("logs/*")]
        assert run.returncode == 0, "\n".join([run.stderr, *logs])
        assert not (self.folder / "mistake").exists(), "a name was run as a command"
        return run.stdout

    def single_run(self, database: str, *flags: str) -> bytes:
        command = [str(self.psifer), "search", "--quiet", f"--query={QUERIES}", "-d", database]
        return subprocess.check_output([*command, *OPTIONS, *flags], cwd=self.folder)

    def loses_a_job_and_gives_the_same_files(self) -> None:
        unlucky = str(HERE / "unlucky.py")
        database = "results/database.psdb"
        earlier_index = self.folder / f"{database}.seeds"
        earlier_index.parent.mkdir()
        earlier_index.touch()
        self.snakemake(
            sequences=[SEQUENCES],
            write=["pssm", "html"],
            psifer=unlucky,
            local_copy=f"$NODE/{DISK}",
        )
        assert "needs no index" in (self.folder / "logs/makedb.log").read_text()
        assert not earlier_index.exists()
        [copy] = (self.folder / DISK).glob("*/*/database.psdb")
        assert copy.read_bytes() == (self.folder / database).read_bytes()

        report = self.single_run(database, "--out-dir", "single", "--write", "pssm,html")
        assert report.count(b"\n") > 100
        assert (self.folder / "results/report").read_bytes() == report
        assert contents(self.folder / "results/queries") == contents(self.folder / "single")

        calls = (self.folder / "calls").read_text().split()
        assert sorted(calls) == ["1/3", "1/3", "2/3", "3/3", "makedb"], calls
        retry = (self.folder / "logs/1-of-3.log").read_text()
        assert "P68871: round 2" in retry, retry
        assert "P68871: round 1" not in retry, "the retry did not start from the checkpoint"

    def merges_a_layout_with_a_head_and_a_foot(self) -> None:
        database = self.folder / "ready.psdb"
        (self.folder / "results/database.psdb").rename(database)
        self.snakemake(database=database.name, format="xml", shards=2, psifer=str(self.psifer))
        log = (self.folder / "logs/1-of-2.log").read_text()
        assert "round 1" not in log, "the checkpoints of the local copy were not resumed"
        report = self.single_run(str(database), "--format", "xml")
        assert (self.folder / "results/report").read_bytes() == report

    def runs_again_only_when_the_queries_change(self) -> None:
        assert "Nothing to be done" in self.invoke("--dry-run")
        (self.folder / QUERIES).write_text(ODD_RECORD)
        assert "rule search" in self.invoke("--dry-run")

    def merges_under_flags_that_need_an_alignment(self) -> None:
        database = str(self.folder / "ready.psdb")
        (self.folder / QUERIES).write_text(ODD_RECORD)
        for flag in "--rows=all", "--no-insertions":
            self.snakemake(
                database=database,
                format="xml",
                shards=1,
                write=["a3m"],
                options=[*OPTIONS, flag],
                psifer=str(self.psifer),
            )
            report = self.single_run(database, "--format", "xml")
            assert (self.folder / "results/report").read_bytes() == report, flag


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("psifer", type=Path)
    parser.add_argument("--executor", choices=EXECUTORS, default="local")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(Path(folder).resolve(), args.psifer.resolve(), args.executor)
        trial.loses_a_job_and_gives_the_same_files()
        trial.merges_a_layout_with_a_head_and_a_foot()
        trial.runs_again_only_when_the_queries_change()
        trial.merges_under_flags_that_need_an_alignment()
        node = Node(Path(folder).resolve())
        node.jobs_at_once_make_one_copy()
        node.an_old_copy_goes_once_no_job_uses_it()
        node.a_part_is_never_taken_for_a_copy()
        node.an_unset_variable_is_refused()
    print("workflow: 8 passed, 0 failed")


if __name__ == "__main__":
    main()
