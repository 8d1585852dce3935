#!/usr/bin/env python3
"""Plot true against false hits as SVG, from hit files that `accuracy.py --keep` left.

usage: plot.py SCOP NAME=HITS.tsv... >plot.svg
"""

import argparse
import math
from html import escape
from pathlib import Path

from accuracy import judge, saved_hits
from common import HERE

LEFT, RIGHT, TOP, BOTTOM = 64, 540, 16, 330
FEWEST, MOST, HIGHEST = 0.03, 10.0, 0.6
# Okabe and Ito's colours, each with its own dashes.
STYLES = [("#0072b2", "none"), ("#d55e00", "8 3"), ("#009e73", "2 3"), ("#555555", "8 3 2 3")]


def x(false_per_query: float) -> float:
    return LEFT + (RIGHT - LEFT) * math.log(false_per_query / FEWEST) / math.log(MOST / FEWEST)


def y(share: float) -> float:
    return BOTTOM - (BOTTOM - TOP) * share / HIGHEST


def text(at_x: float, at_y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{at_x:.0f}" y="{at_y:.0f}" {attributes}>{escape(words)}</text>'


def curve(hits: Path, queries: list[str], scop: Path) -> list[tuple[float, float]]:
    ranked, relatives = judge(saved_hits(hits), queries, scop)
    true = false = 0
    points: list[tuple[float, float]] = []
    for _, is_true, _ in ranked:
        true, false = true + is_true, false + (not is_true)
        if not is_true and FEWEST <= false / len(queries) <= MOST:
            point = x(false / len(queries)), y(true / sum(relatives.values()))
            if not points or point[0] > points[-1][0] + 3:
                points.append(point)
    return points


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scop", type=Path)
    parser.add_argument("series", nargs="+", metavar="NAME=HITS")
    parser.add_argument("--ids", type=Path, default=HERE / "data/scop-dev.ids")
    args = parser.parse_args()
    parts = ['<rect width="640" height="380" fill="white"/>']
    for tick in (0.03, 0.1, 0.3, 1, 3, 10):
        parts.append(f'<path d="M{x(tick):.0f} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        parts.append(text(x(tick), BOTTOM + 18, f"{tick:g}", 'text-anchor="middle"'))
    for tick in (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6):
        parts.append(f'<path d="M{LEFT} {y(tick):.0f}H{RIGHT}" stroke="#ddd"/>')
        parts.append(text(LEFT - 8, y(tick) + 4, f"{tick:.0%}", 'text-anchor="end"'))
    parts.append(text((LEFT + RIGHT) / 2, 370, "False hits per query", 'text-anchor="middle"'))
    parts.append(
        text(-BOTTOM / 2, 18, "Relatives found", 'text-anchor="middle" transform="rotate(-90)"')
    )
    for series, (colour, dashes) in zip(args.series, STYLES, strict=False):
        name, path = series.split("=", 1)
        points = curve(Path(path), args.ids.read_text().split(), args.scop)
        line = " ".join(f"{px:.1f},{py:.1f}" for px, py in points)
        parts.append(
            f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"/>'
        )
        parts.append(text(points[-1][0] + 8, points[-1][1] + 4, name, f'fill="{colour}"'))
    print(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 380" width="640" font-family="sans-serif" font-size="13">'
    )
    print(*parts, "</svg>", sep="\n")


if __name__ == "__main__":
    main()
