#!/usr/bin/env python3
"""Plots search time against the database's size as SVG, and prints each tool's slope.

usage: plot.py NAME=MILLIONS:SECONDS,MILLIONS:SECONDS,... ... >plot.svg
The times are speed.py's. The slope is that of the least-squares line.
"""

import argparse
import math
import statistics
import sys
from html import escape

LEFT, RIGHT, TOP, BOTTOM = 64, 540, 16, 330
# Okabe and Ito's colours, each with its own dashes.
STYLES = [("#0072b2", "none"), ("#d55e00", "8 3"), ("#009e73", "2 3"), ("#555555", "8 3 2 3")]

Series = tuple[str, list[tuple[float, float]]]


def series(argument: str) -> Series:
    name, points = argument.split("=", 1)
    pairs = (point.split(":") for point in points.split(","))
    return name, [(float(size), float(seconds)) for size, seconds in pairs]


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {attributes}>{escape(words)}</text>'


def plot(tools: list[Series]) -> str:
    largest = 100 * math.ceil(max(size for _, points in tools for size, _ in points) / 100)
    slowest = math.ceil(max(seconds for _, points in tools for _, seconds in points))

    def x(size: float) -> float:
        return LEFT + (RIGHT - LEFT) * size / largest

    def y(seconds: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * seconds / slowest

    middle = 'text-anchor="middle"'
    parts = ['<rect width="640" height="380" fill="white"/>']
    for tick in range(0, largest + 1, largest // 5):
        parts.append(f'<path d="M{x(tick):.0f} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        parts.append(text(x(tick), BOTTOM + 18, str(tick), middle))
    for tick in range(0, slowest + 1, math.ceil(slowest / 8)):
        parts.append(f'<path d="M{LEFT} {y(tick):.0f}H{RIGHT}" stroke="#ddd"/>')
        parts.append(text(LEFT - 8, y(tick) + 4, str(tick), 'text-anchor="end"'))
    parts.append(text((LEFT + RIGHT) / 2, 370, "Millions of residues", middle))
    parts.append(text(-BOTTOM / 2, 24, "Seconds", f'{middle} transform="rotate(-90)"'))
    for (name, points), (colour, dashes) in zip(tools, STYLES, strict=False):
        line = " ".join(f"{x(size):.0f},{y(seconds):.0f}" for size, seconds in points)
        stroke = f'stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"'
        parts.append(f'<polyline points="{line}" fill="none" {stroke}/>')
        parts.append(text(x(points[-1][0]) + 8, y(points[-1][1]) + 4, name, f'fill="{colour}"'))
    frame = 'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 380"'
    return "\n".join([f'<svg {frame} font-family="sans-serif" font-size="13">', *parts, "</svg>"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tools", nargs="+", type=series, metavar="NAME=POINTS")
    tools: list[Series] = parser.parse_args().tools
    print(plot(tools))
    for name, points in tools:
        slope, fixed = statistics.linear_regression(*zip(*points, strict=True))
        print(f"{name}: {fixed:.2f} s and {1000 * slope:.2f} s per G residues", file=sys.stderr)


if __name__ == "__main__":
    main()
