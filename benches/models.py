"""Makes a large file of HMMs from a small one, by adding copies whose columns are shuffled."""

import gzip
import random
from pathlib import Path

PREFIX = "shuffled"
LINES_OF_A_COLUMN = 3


def is_padding(name: str) -> bool:
    return name.startswith(PREFIX)


def shuffled(model: str, copy: int, rng: random.Random) -> str:
    """A model with its emissions and transitions in another order. The last column ends all paths."""
    lines = model.splitlines()
    first = next(at for at, line in enumerate(lines) if line.split()[0] == "1")
    head = [line for line in lines[:first] if not line.startswith("ACC ")]
    head = [f"NAME  {PREFIX}{copy}_{it[6:]}" if it.startswith("NAME ") else it for it in head]
    starts = range(first, len(lines), LINES_OF_A_COLUMN)
    *columns, last = [lines[at : at + LINES_OF_A_COLUMN] for at in starts]
    rng.shuffle(columns)
    for number, (emissions, *rest) in enumerate([*columns, last], 1):
        head += [f"{number:7}{emissions[7:]}", *rest]
    return "\n".join(head) + "\n"


def padded(source: Path, times: int, output: Path) -> None:
    """Writes the gzipped models of `source`, and `times` - 1 shuffled copies of each."""
    models = gzip.decompress(source.read_bytes()).decode().split("//\n")[:-1]
    rng = random.Random(1)
    with output.open("w") as out:
        for copy in range(times):
            for model in models:
                out.write((shuffled(model, copy, rng) if copy else model) + "//\n")
