"""Comparing HTML by what it shows. Platforms rewrite the markup that they store."""

from dataclasses import dataclass
from html.parser import HTMLParser

_HIDDEN = frozenset({"script", "style"})
# Sanitizers add and drop these freely, and no reader can tell.
_INERT = frozenset({"html", "head", "body", "meta", "tbody"})


@dataclass(frozen=True)
class _Element:
    tag: str
    attributes: dict[str, str]

    def is_kept_in(self, other: "_Element") -> bool:
        return self.tag == other.tag and all(
            # Styles are respelled (`red` as `#FF0000`), and link relations are added to.
            name in other.attributes if name in ("style", "rel") else other.attributes.get(name) == value
            for name, value in self.attributes.items()
        )


class _Outline(HTMLParser):
    def __init__(self, html: str) -> None:
        super().__init__()
        self.elements: list[_Element] = []
        self.text = ""
        self._hidden = False
        self.feed(html)
        self.close()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._hidden = tag in _HIDDEN
        if tag not in _INERT:
            attributes = {name: " ".join(value.split()) for name, value in attrs if value and value.strip()}
            self.elements.append(_Element(tag, attributes))

    def handle_endtag(self, tag: str) -> None:
        self._hidden = False

    def handle_data(self, data: str) -> None:
        if not self._hidden:
            self.text += "".join(data.split())


def same_text(one: str, other: str) -> bool:
    """A reader sees the same characters in both, whatever their markup and spacing."""
    return one == other or _Outline(one).text == _Outline(other).text


def missing_markup(sent: str, stored: str) -> list[str]:
    """What `stored` lacks of `sent`: "text", elements such as "<iframe>", or their attributes."""
    before, after = _Outline(sent), _Outline(stored)
    missing = [] if before.text == after.text else ["text"]
    position = 0
    for element in before.elements:
        ahead = range(position, len(after.elements))
        index = next((index for index in ahead if after.elements[index].tag == element.tag), None)
        if index is None:
            missing.append(f"<{element.tag}>")
            continue
        if not element.is_kept_in(after.elements[index]):
            missing.append(f"attributes of <{element.tag}>")
        position = index + 1
    return list(dict.fromkeys(missing))


def is_respelling(sent: str, stored: str) -> bool:
    """`stored` shows all that `sent` does, and no element more."""
    if sent == stored:
        return True
    return not missing_markup(sent, stored) and len(_Outline(sent).elements) == len(_Outline(stored).elements)
