"""Comparing HTML by what it shows. Platforms rewrite the markup that they store."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from html.parser import HTMLParser

_HIDDEN = frozenset({"script", "style"})
# Sanitizers add and drop these freely, and no reader can tell.
_INERT = frozenset({"html", "head", "body", "meta", "tbody"})
_VOID = frozenset(
    {"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "source", "track", "wbr"}
)
_TAKES_SPACE = frozenset({"br", "hr", "input", "li", "td", "textarea", "th"})
_ONLY_HOLDS = frozenset({"dl", "ol", "table", "tfoot", "thead", "tr", "ul"})


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    is_empty: bool = True

    @property
    def shows_by_itself(self) -> bool:
        if self.tag == "img":
            return "src" in self.attributes or "srcset" in self.attributes
        # An attribute can make an icon, an anchor or an embedded page of an element without content.
        return self.tag in _TAKES_SPACE or (bool(self.attributes) and self.tag not in _ONLY_HOLDS)

    def is_kept_in(self, other: "_Element") -> bool:
        return self.tag == other.tag and all(
            # Styles are respelled (`red` as `#FF0000`), and link relations are added to.
            name in other.attributes if name in ("style", "rel") else other.attributes.get(name) == value
            for name, value in self.attributes.items()
        )


class _Outline(HTMLParser):
    """The text, and the elements that show something."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.text = ""
        self._all: list[_Element] = []
        self._open: list[_Element] = []
        self._hidden = False
        self.feed(html)
        self.close()
        self.elements = [element for element in self._all if not element.is_empty]

    def by_tag(self) -> dict[str, list[_Element]]:
        found = defaultdict(list)
        for element in self.elements:
            found[element.tag].append(element)
        return found

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._hidden = tag in _HIDDEN
        if tag in _INERT:
            return
        attributes = {name: " ".join(value.split()) for name, value in attrs if value and value.strip()}
        element = _Element(tag, attributes)
        self._all.append(element)
        self._open.append(element)
        if element.shows_by_itself:
            self._fill()
        if tag in _VOID:
            self._open.pop()

    def handle_endtag(self, tag: str) -> None:
        self._hidden = False
        for depth in reversed(range(len(self._open))):
            if self._open[depth].tag == tag:
                del self._open[depth:]
                return

    def handle_data(self, data: str) -> None:
        # A no-break space is content: editors make blank lines with it.
        if data.strip(" \t\r\n\f"):
            self._fill()
        if not self._hidden:
            self.text += "".join(data.split())

    def parse_marked_section(self, i: int, report: bool = True) -> int:
        # Browsers skip "<![…>" as a comment. Python's parser raises on any keyword that it does not know.
        end = self.rawdata.find(">", i)
        return end if end < 0 else end + 1

    def _fill(self) -> None:
        for element in reversed(self._open):
            if not element.is_empty:
                return
            element.is_empty = False


def same_text(one: str, other: str) -> bool:
    """A reader sees the same characters in both, whatever their markup and spacing."""
    return one == other or _Outline(one).text == _Outline(other).text


def missing_markup(sent: str, stored: str) -> list[str]:
    """What `stored` lacks of `sent`: "text", elements such as "<iframe>", or their attributes.

    Elements that show nothing, such as `<ul></ul>` or an `<img>` without a source, do not count.
    """
    before, after = _Outline(sent), _Outline(stored)
    missing = [] if before.text == after.text else ["text"]
    kept = after.by_tag()
    for tag, elements in before.by_tag().items():
        if len(kept.get(tag, ())) < len(elements):
            missing.append(f"<{tag}>")
        elif not _are_kept(elements, kept[tag]):
            missing.append(f"attributes of <{tag}>")
    return missing


def is_respelling(sent: str, stored: str) -> bool:
    """`stored` shows all that `sent` does, and no element more."""
    if sent == stored:
        return True
    before, after = _Outline(sent), _Outline(stored)
    return (
        before.text == after.text
        and len(before.elements) == len(after.elements)
        and _are_kept(before.elements, after.elements)
    )


def _are_kept(elements: Sequence[_Element], others: Sequence[_Element]) -> bool:
    """Each is among the others, in this order."""
    ahead = iter(others)
    return all(any(element.is_kept_in(other) for other in ahead) for element in elements)
