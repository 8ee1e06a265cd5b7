"""Finds elements in a page's HTML."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

VOID = {"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr"}


@dataclass
class Element:
    tag: str
    attributes: dict
    content: list = field(default_factory=list)

    def __getitem__(self, name):
        return self.attributes[name]

    def all(self, css_class=None, **attributes):
        """Yield the descendants that have this class and these attributes, in the page's order."""
        for child in self.content:
            if isinstance(child, Element):
                has_class = not css_class or css_class in (child.attributes.get("class") or "").split()
                if has_class and attributes.items() <= child.attributes.items():
                    yield child
                yield from child.all(css_class, **attributes)

    def first(self, css_class=None, **attributes):
        return next(self.all(css_class, **attributes), None)

    @property
    def text(self):
        return " ".join(self._raw_text().split())

    def _raw_text(self):
        if self.tag in ("script", "style"):
            return ""
        return "".join(each if isinstance(each, str) else each._raw_text() for each in self.content)


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag, attrs):
        element = Element(tag, dict(attrs))
        self.open[-1].content.append(element)
        if tag not in VOID:
            self.open.append(element)

    def handle_endtag(self, tag):
        for depth in range(len(self.open) - 1, 0, -1):
            if self.open[depth].tag == tag:
                del self.open[depth:]
                return

    def handle_data(self, data):
        self.open[-1].content.append(data)


def parse(html):
    parser = _Parser()
    parser.feed(html)
    parser.close()
    return parser.open[0]
