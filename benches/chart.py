#!/usr/bin/env python3
"""Draws docs/speed.svg from the first table of docs/performance.md, so that the two cannot differ."""

from html import escape
from pathlib import Path
from typing import NamedTuple

DOCS = Path(__file__).resolve().parent.parent / "docs"
WIDTH = 720
LEFT = 270
RIGHT = 630
TOP = 56
ROW_HEIGHT = 28


class Row(NamedTuple):
    label: str
    least: float
    most: float
    figures: str


def rows():
    """The rows of the table: language, what we build, peer, what it builds, and `0.8 to 0.9` or one figure."""
    lines = (DOCS / "performance.md").read_text().splitlines()
    first = next(number for number, line in enumerate(lines) if line.startswith("| ---")) + 1
    for line in lines[first : lines.index("", first)]:
        language, _, peer, _, figures = (cell.strip().replace("`", "") for cell in line.strip("|").split("|"))
        ratios = [float(figure) for figure in figures.split(" to ")]
        yield Row(f"{language}: {peer}", ratios[0], ratios[-1], figures)


def text(x, y, content, anchor):
    return f'<text x="{x:.0f}" y="{y}" text-anchor="{anchor}">{escape(content, quote=False)}</text>'


def bar(y, width, colour):
    return f'<rect x="{LEFT}" y="{y}" width="{width:.0f}" height="18" fill="{colour}"/>'


def chart(table):
    unit = (RIGHT - LEFT) / max(1, *(row.most for row in table))
    bottom = TOP + ROW_HEIGHT * len(table)
    yield f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {bottom + 8}" font-family="sans-serif" font-size="13">'
    yield '<rect width="100%" height="100%" fill="white"/>'
    yield text(WIDTH / 2, 20, "Our time over the peer's, on the best input (dark) and the worst (light). Shorter is faster.", "middle")
    yield text(LEFT + unit, TOP - 12, "the peer", "middle")
    yield f'<path d="M{LEFT + unit:.0f} {TOP - 8}V{bottom}" stroke="#999" stroke-dasharray="3"/>'
    for index, row in enumerate(table):
        y = TOP + ROW_HEIGHT * index
        yield text(LEFT - 8, y + 14, row.label, "end")
        yield bar(y, unit * row.most, "#9ec5e8")
        yield bar(y, unit * row.least, "#1f62a8")
        yield text(WIDTH - 6, y + 14, row.figures, "end")
    yield "</svg>"


if __name__ == "__main__":
    (DOCS / "speed.svg").write_text("\n".join(chart(list(rows()))) + "\n")
