"""JSON files of any platform: streamed record by record, with money kept as `Decimal`.

Only the outer lists are walked here. Each record goes to the standard decoder, which is fast and, unlike
the streaming parsers, can say on which line a fault is.
"""

import json
import re
from collections.abc import Collection, Generator, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, NoReturn, TextIO

from catalog_sync.errors import InputError
from catalog_sync.textfile import LONGEST_RECORD, open_text, too_long

DEEPEST = 100
_LONGEST_NUMBER = 100
_BLOCK = 2**20
_MARGIN = 32
"""A token that ends this near the end of what has been read so far may be only the start of one."""
_CUT_SHORT = "the file ends in the middle of its data"
_TOO_DEEP = f"this is nested too deeply to be a catalog (over {DEEPEST} levels)"
# Escaped backslashes and whole pairs are matched so that they are passed over.
_ESCAPES = re.compile(r"\\\\|\\ud[89ab]..\\ud[c-f]..|(?P<half>\\ud[89a-f][0-9a-f]{2})", re.IGNORECASE)
_ALL_BUT_BRACKETS = re.compile(r'(?:[^][{}"]++|"(?:[^"\\]++|\\.)*+")++')
_FLATTENED = re.compile(r'(?<!\\)"(@\{\w+=(?:[^"\\]|\\.)*\}|System\.(Object\[\]|Collections\.Hashtable))"')
_AS_LISTS = str.maketrans("{}", "[]")
# Joining two files leaves the second one's byte-order mark between them.
_BLANK = re.compile("[ \t\r\n\ufeff]*")


@dataclass(frozen=True)
class Record:
    value: Any
    line: int
    key: str | None = None
    """That of the list which holds it in a response."""


@dataclass(frozen=True)
class Page:
    """Follows the records of one response, or of one bare list."""

    size: int
    envelope: dict[str, Any]
    """All that the response holds beside its lists."""


def parse_json(text: str | bytes) -> Any:
    return json.loads(text, parse_float=Decimal, parse_constant=_refuse_constant)


def parse_line(text: str) -> Any:
    """One line of JSON Lines, within the limits of any record. Raises `ValueError`."""
    try:
        value = _DECODER.decode(_whole_characters(text))
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None
    if _is_too_deep(text):
        raise ValueError(_TOO_DEEP)
    return value


def to_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=_as_number)


def json_list(items: Iterable[str]) -> Iterator[str]:
    """The pieces of a list of these documents, one a line."""
    yield "["
    for index, item in enumerate(items):
        yield f"{',' if index else ''}\n{item}"
    yield "\n]"


def stream_json(
    path: Path, encoding: str | None, lists: Collection[str]
) -> Generator[Record | Page, None, None]:
    """The records of bare lists, bare objects, and responses that hold theirs under one of `lists`.

    Documents may follow one another or stand in a list, as pages do that people have joined.
    """
    with open_text(path, encoding) as file:
        scanner = _Scanner(file, path.name)
        if not scanner.peek():
            raise InputError(f"{path.name} is empty.")
        while sign := scanner.peek():
            if sign == "[":
                yield from _bare_list(scanner, lists)
            elif sign == "{":
                yield from _document(scanner, lists)
            else:
                scanner.fail("not valid JSON (Expecting an object or a list)")


def _bare_list(scanner: "_Scanner", lists: Collection[str]) -> Iterator[Record | Page]:
    size, holds_pages = 0, False
    for _ in scanner.members("]"):
        record = scanner.record()
        value = record.value
        if isinstance(value, dict) and (held := [key for key in lists if isinstance(value.get(key), list)]):
            holds_pages = True
            yield from (Record(item, record.line, key) for key in held for item in value[key])
            yield Page(len(value[held[0]]), {key: item for key, item in value.items() if key not in held})
        else:
            size += 1
            yield record
    if size or not holds_pages:
        yield Page(size, {})


def _document(scanner: "_Scanner", lists: Collection[str]) -> Iterator[Record | Page]:
    line, envelope, sizes = scanner.line, {}, {}
    for _ in scanner.members("}"):
        if scanner.peek() != '"':
            scanner.fail("not valid JSON (Expecting property name enclosed in double quotes)")
        key = scanner.record().value
        scanner.expect(":")
        if key in lists and scanner.peek() in ("[", "{"):
            sizes[key] = 0
            for _ in scanner.members("]") if scanner.peek() == "[" else [None]:
                sizes[key] += 1
                yield scanner.record(key)
        else:
            envelope[key] = scanner.record().value
    if envelope.keys() == {"value", "Count"} and isinstance(envelope["value"], list):
        # Windows PowerShell wraps a list in this way.
        yield from (Record(item, line) for item in envelope["value"])
        yield Page(len(envelope["value"]), {})
        return
    size = next((sizes[key] for key in lists if key in sizes), None)
    yield Record(envelope, line) if size is None else Page(size, envelope)


class _Scanner:
    def __init__(self, file: TextIO, name: str) -> None:
        self._file, self._name = file, name
        self._text, self._at, self._is_drained = "", 0, False
        self.line, self._column = 1, 1

    def peek(self) -> str:
        """The next sign that is not blank, or "" at the end."""
        while True:
            blank = _BLANK.match(self._text, self._at)
            self._advance(blank.end() if blank else self._at)
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def expect(self, sign: str) -> None:
        if self.peek() != sign:
            self.fail(f"not valid JSON (Expecting '{sign}' delimiter)")
        self._advance(self._at + 1)

    def members(self, closing: str) -> Iterator[None]:
        """Enters a list or an object, and stops before each member for the caller to read it."""
        self._advance(self._at + 1)
        if self.peek() != closing:
            yield
            while self.peek() != closing:
                self.expect(",")
                yield
        self.expect(closing)

    def record(self, key: str | None = None) -> Record:
        self.peek()
        value, end = self._decode()
        text, line = self._text[self._at : end], self.line
        if _is_too_deep(text):
            self.fail(_TOO_DEEP)
        if ('"@{' in text or '"System.' in text) and (flattened := _FLATTENED.search(text)):
            self._advance(self._at + flattened.start())
            self.fail('PowerShell has turned nested data into text. Save it with "ConvertTo-Json -Depth 100"')
        if (mended := _whole_characters(text)) != text:
            value = parse_json(mended)
        self._advance(end)
        return Record(value, line, key)

    def fail(self, fault: str) -> NoReturn:
        fault = fault if self.peek() else _CUT_SHORT
        raise InputError(f"{self._name}, line {self.line}, column {self._column}: {fault}.") from None

    def _decode(self) -> tuple[Any, int]:
        while True:
            try:
                value, end = _DECODER.raw_decode(self._text, self._at)
                if end < len(self._text) - _MARGIN or not self._read_more():
                    return value, end
            except json.JSONDecodeError as error:
                is_open = error.msg.startswith("Unterminated")
                if not ((is_open or error.pos >= len(self._text) - _MARGIN) and self._read_more()):
                    self._advance(error.pos)
                    self.fail(_CUT_SHORT if is_open else f"not valid JSON ({error.msg.removesuffix(' at')})")
            except ValueError as error:
                self.fail(f"in the value that starts here, {error}")
            except RecursionError:
                self.fail(_TOO_DEEP)

    def _read_more(self) -> bool:
        held = len(self._text) - self._at
        if held > LONGEST_RECORD:
            raise too_long(f"{self._name}, line {self.line}: a record")
        # Doubling keeps the repeated attempts at a long record linear.
        if more := "" if self._is_drained else self._file.read(max(_BLOCK, held)):
            self._text, self._at = self._text[self._at :] + more, 0
        self._is_drained = not more
        return bool(more)

    def _advance(self, to: int) -> None:
        if breaks := self._text.count("\n", self._at, to):
            self.line, self._column = self.line + breaks, to - self._text.rindex("\n", self._at, to)
        else:
            self._column += to - self._at
        self._at = to


def _whole_characters(text: str) -> str:
    """JavaScript leaves half an emoji behind when it cuts a text, and no UTF-8 can hold that."""
    if "\\ud" not in text and "\\uD" not in text:
        return text
    return _ESCAPES.sub(lambda match: r"\ufffd" if match["half"] else match[0], text)


def _is_too_deep(text: str) -> bool:
    if text.count("[") + text.count("{") <= DEEPEST:
        return False
    brackets = _ALL_BUT_BRACKETS.sub("", text).translate(_AS_LISTS)
    for _ in range(DEEPEST):
        brackets = brackets.replace("[]", "")
    return bool(brackets)


def _bounded_decimal(text: str) -> Decimal:
    """Written out, 1e999999999 would fill the memory."""
    exponent = text.lower().partition("e")[2]
    if len(text) > _LONGEST_NUMBER or abs(int(exponent or 0)) > _LONGEST_NUMBER:
        raise ValueError(f"a number has more than {_LONGEST_NUMBER} digits")
    return Decimal(text)


def _bounded_integer(text: str) -> int:
    return int(text) if len(text) <= _LONGEST_NUMBER else int(_bounded_decimal(text))


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")


def _as_number(value: object) -> int | float:
    if not isinstance(value, Decimal):
        raise TypeError(f"{type(value).__name__} has no JSON form")
    # The shortest spelling of a float has the decimal's own digits, up to 15 of them.
    return int(value) if value == value.to_integral_value() else float(value)


_DECODER = json.JSONDecoder(
    parse_float=_bounded_decimal, parse_int=_bounded_integer, parse_constant=_refuse_constant
)
