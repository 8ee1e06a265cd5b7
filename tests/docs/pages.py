"""The README and the pages under docs/, taken apart."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
PROGRAM = "catalog-sync"
_FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
_CODE = re.compile(r"`([^`]+)`")
_BEFORE_PROGRAM = re.compile(r"(\$|uv|uvx|run|\w+=.*)")


@dataclass(frozen=True)
class Block:
    language: str
    text: str

    @property
    def commands(self):
        """The arguments of each call of our program, up to any pipe or redirection."""
        lines = self.text.replace("\\\n", " ").splitlines() if self.language in ("sh", "console") else []
        for line in lines:
            if self.language == "sh" or line.startswith("$ "):
                yield from _calls(line)


@dataclass(frozen=True)
class Page:
    path: Path

    def __str__(self):
        return self.path.name

    @property
    def blocks(self):
        return [Block(*found) for found in _FENCE.findall(self.path.read_text("utf-8"))]

    @property
    def commands(self):
        return [command for block in self.blocks for command in block.commands]

    @property
    def prose(self):
        return _FENCE.sub("", self.path.read_text("utf-8"))

    @property
    def links(self):
        return re.findall(r"\]\(([^)\s]+)\)", _CODE.sub("", self.prose))

    @property
    def anchors(self):
        """As GitHub makes them."""
        headings = re.findall(r"^#+ (.+)$", self.prose, re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    def tables(self, heading=None):
        """Those right under this heading, or else all. A row is its cells, by the titles of their columns."""
        text = self.prose
        if heading:
            text = re.split(r"\n#+ ", re.split(rf"\n#+ {re.escape(heading)}\n", text)[1])[0]
        for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
            titles, _, *rows = (list(map(str.strip, line.split("|")[1:-1])) for line in table.splitlines())
            yield [dict(zip(titles, row, strict=True)) for row in rows]


PAGES = [Page(path) for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))]


def page(name):
    return Page(ROOT / "docs" / name)


def names_in(text):
    """What it sets as code."""
    return _CODE.findall(text)


def _calls(line):
    words = shlex.shlex(line, posix=True, punctuation_chars=True)
    words.whitespace_split = True
    calls = [[]]
    for word in words:
        if set(word) <= set(words.punctuation_chars):
            calls.append([])
        elif calls[-1] or not _BEFORE_PROGRAM.fullmatch(word):
            calls[-1].append(word)
    return [call[1:] for call in calls if call[:1] == [PROGRAM]]
