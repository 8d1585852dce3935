"""The search that fit.py and fit_library.py share: moving one number at a time, up and then down."""

import argparse
import itertools
import json
import math
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Values = dict[str, float]
Figures = dict[str, float]

# The upper bounds are on counts of rare errors. The lower ones are on means, which vary far less.
SHORTFALL_WEIGHT = 10


@dataclass(frozen=True)
class Objective:
    goals: list[str]  # the figures whose sum is maximised
    least_gain: float  # a smaller gain is noise
    at_most: Figures
    at_least: Figures = field(default_factory=dict)

    def merit(self, figures: Figures) -> float:
        """The sum of the goals, less the share by which each bound is missed. Further figures can only lower it."""
        misses = [figures.get(name, bound) / bound - 1 for name, bound in self.at_most.items()]
        shortfalls = [1 - figures.get(name, bound) / bound for name, bound in self.at_least.items()]
        misses += [SHORTFALL_WEIGHT * it for it in shortfalls]
        goals = sum(figures.get(name, math.inf) for name in self.goals)
        return goals - sum(max(miss, 0) for miss in misses)


@dataclass(frozen=True)
class Steps:
    digits: int  # the significant digits of a value
    shares: set[str]  # the numbers that stop at 1
    factors: Values = field(default_factory=dict)  # for those that do not move by a quarter

    def around(self, name: str, value: float) -> list[float]:
        factor = self.factors.get(name, 1.25)
        moved = [float(f"{value * by:.{self.digits}g}") for by in (factor, 1 / factor)]
        return [min(it, 1) for it in moved] if name in self.shares else moved


def improvements(
    values: Values,
    names: list[str],
    steps: Steps,
    objective: Objective,
    measure: Callable[[Values], Iterable[Figures]],
) -> Iterator[Values]:
    """Tries the named numbers in turn until none gains, and yields all the values after each gain.

    `measure` gives the figures of one benchmark after another, so that a lost trial can end early.
    """

    def attempt(trial: Values, needed: float) -> Figures:
        figures: Figures = {}
        for more in measure(trial):
            figures |= more
            if objective.merit(figures) <= needed:
                break
        return figures

    best = attempt(values, -math.inf)
    print(f"start: {objective.merit(best):.4f} {best}", flush=True)
    tried, in_vain, has_changed = [values], 0, False
    for name in itertools.cycle(names):
        if in_vain == len(names):
            return
        in_vain += 1
        for value in steps.around(name, values[name]):
            if (trial := values | {name: value}) in tried:
                continue
            tried.append(trial)
            needed = objective.merit(best) + objective.least_gain
            figures = attempt(trial, needed)
            has_changed = has_changed or not figures.items() <= best.items()
            if not has_changed:
                raise SystemExit("nothing changed; build psifer with `--features fit`")
            print(f"{name}={value}: {objective.merit(figures):.4f} {figures}", flush=True)
            if objective.merit(figures) > needed:
                values, best, in_vain = trial, figures, 0
                yield values
                break


class Fitted:
    """A JSON file of numbers, which may stand in groups, and the variable that overrides the file."""

    def __init__(self, path: Path, variable: str) -> None:
        self.path, self.variable = path, variable
        self.content: dict[str, Any] = json.loads(path.read_text())
        groups = [group for group in self.content.values() if isinstance(group, dict)]
        self.groups: list[Values] = groups or [self.content]
        self.start = {name: value for group in self.groups for name, value in group.items()}

    def parser(self, about: str) -> argparse.ArgumentParser:
        """The arguments that every fit takes."""
        names = list(self.start)
        parser = argparse.ArgumentParser(description=about)
        parser.add_argument("scop", type=Path)
        parser.add_argument("--only", nargs="+", choices=names, default=names)
        return parser

    def spell(self, values: Values) -> str:
        for group in self.groups:
            group.update({name: values[name] for name in group})
        return json.dumps(self.content, indent=2) + "\n"

    def refit(
        self,
        names: list[str],
        steps: Steps,
        objective: Objective,
        measure: Callable[[], Iterable[Figures]],
    ) -> None:
        """Runs `measure` with each trial's values in the variable, and saves each gain."""

        def trial(values: Values) -> Iterable[Figures]:
            os.environ[self.variable] = self.spell(values)
            return measure()

        for better in improvements(self.start, names, steps, objective, trial):
            self.path.write_text(self.spell(better))
