"""Draws docs/demo.svg from a real run of the demo: `python -m tests.cli.picture`."""

import os
import re
import subprocess
import sys
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory

from rich.console import Console
from rich.text import Text

PICTURE = Path(__file__).parents[2] / "docs/demo.svg"
PROMPT = "$ catalog-sync demo"
_CELL, _ROW, _MARGIN = 8.4, 20, 24
_INK, _DIM = "#e6edf3", "#9198a1"
_COLORS = {1: "#ff7b72", 2: "#56d364", 3: "#e3b341", 6: "#56d4dd"}
_FONTS = "ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace"


def without_folder(output):
    return re.sub(r"file:///\S+/", "file:///…/", output)


def draw(lines):
    width = round(max(map(len, lines)) * _CELL) + 2 * _MARGIN
    height = len(lines) * _ROW + 2 * _MARGIN
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img" font-family="{_FONTS}" font-size="14" fill="{_INK}">'
    )
    yield "<title>The output of catalog-sync demo</title>"
    yield '<rect width="100%" height="100%" rx="8" fill="#161b22"/>'
    for number, line in enumerate(lines):
        if line.plain:
            yield f'<text y="{_MARGIN + 15 + number * _ROW}">{" ".join(_spans(line))}</text>'
    yield "</svg>"


def _spans(line):
    """Each is placed by its column, since viewers differ in fonts and in how they treat spaces."""
    column = 0
    for text, style, _ in line.render(Console()):
        look = ""
        if style and (style.color or style.dim):
            look += f' fill="{_COLORS[style.color.number] if style.color else _DIM}"'
        if style and style.bold:
            look += ' font-weight="bold"'
        for words in re.finditer(r"\S+( \S+)*", text):
            x = _MARGIN + (column + words.start()) * _CELL
            yield f'<tspan x="{x:.1f}"{look}>{escape(words[0])}</tspan>'
        column += len(text)


def main():
    with TemporaryDirectory() as folder:
        env = {**os.environ, "FORCE_COLOR": "1", "NO_COLOR": "", "TERM": "xterm", "TMPDIR": folder}
        command = [sys.executable, "-m", "catalog_sync", "demo"]
        output = subprocess.run(command, env=env, capture_output=True, encoding="utf-8", check=True).stdout
    lines = [Text.from_ansi(line) for line in (PROMPT, *without_folder(output).splitlines())]
    PICTURE.write_text("".join(f"{part}\n" for part in draw(lines)), "utf-8")


if __name__ == "__main__":
    main()
