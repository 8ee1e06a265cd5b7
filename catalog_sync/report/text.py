"""Users' text, made safe to print."""

import re
import shlex
from pathlib import Path

from rich.text import Text

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """A product's text must not be able to steer the terminal."""
    return _CONTROLS.sub(lambda match: " " if match[0] in "\t\r\n" else ascii(match[0])[1:-1], text)


def line(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def command(*words: str, config: Path | None = None) -> str:
    """As it can be pasted into a shell."""
    return shlex.join(["catalog-sync", *words, *(["--config", str(config)] if config else [])])
