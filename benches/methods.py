#!/usr/bin/env python3
"""Measure the ways of building a profile, and print a Markdown row for each.

usage: methods.py COMMAND...

Runs `COMMAND... -- FLAGS` for each setting. The command builds and tests profiles with those
flags of `psifer search`, and prints figures such as `sens=0.38 roc=0.33 false@1=1.2`.
"""

import re
import subprocess
import sys

# Each paper's methods with its own way of counting, so that its ranking can be checked.
SETTINGS = [
    "",
    "--weights global",
    "--weights none",
    # Altschul et al. 2009, table 1
    "--observations distinct --pseudocounts constant --prior-count 11",
    "--pseudocounts constant",
    "--pseudocounts mdl",
    "--pseudocounts entropy",
    # Henikoff and Henikoff 1996, table II
    "--pseudocounts odds-ratio",
    "--pseudocounts average-score",
    "--pseudocounts average-odds",
    "--observations rows --pseudocounts background",
    "--observations rows --pseudocounts substitution",
    "--observations rows --pseudocounts position-based",
    "--pseudocounts dirichlet",
    # Sunyaev et al. 1999, tables I and II
    "--weights psic --observations psic --pseudocounts psic",
    "--weights psic --observations psic --pseudocounts position-based",
]
FIGURES = ["sens", "roc", "false@1"]


def measure(command: list[str], setting: str) -> list[str]:
    flags = ["--method", "psiblast", *setting.split()]
    run = subprocess.run([*command, "--", *flags], stdout=subprocess.PIPE, text=True, check=False)
    found = dict(re.findall(r"(\S+)=([\d.]+)", run.stdout))
    if run.returncode != 0 or not found.keys() >= set(FIGURES):
        sys.exit(f"no figures for {' '.join(flags)} (exit code {run.returncode})\n{run.stdout}")
    return [f"{float(found[name]):.3f}" for name in FIGURES]


def print_row(cells: list[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    command = sys.argv[1:]
    if not command or command[0].startswith("-"):
        sys.exit(__doc__)
    print_row(["Flags after `--method psiblast`", *FIGURES])
    print_row(["---", *["---:"] * len(FIGURES)])
    for setting in SETTINGS:
        print_row([f"`{setting}`" if setting else "none", *measure(command, setting)])


if __name__ == "__main__":
    main()
