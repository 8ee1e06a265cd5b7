"""Convert between the JSON of a rich text metafield and HTML. Pure.

Rich text is a tree of headings, paragraphs, lists, links and texts that may be bold or italic. HTML that
`to_html` wrote converts back to the same tree, so rich text can pass through the canonical model as HTML.
"""

import json
import re
from collections.abc import Iterator
from html import escape
from html.parser import HTMLParser
from typing import Any

RICH_TEXT = "rich_text_field"
"""The type of such a metafield."""

_Node = dict[str, Any]

_LISTS = {"ul": "unordered", "ol": "ordered"}
_STYLES = {"strong": "bold", "b": "bold", "em": "italic", "i": "italic"}
_HEADING = re.compile(r"h([1-6])")
_BLOCKS = frozenset({"p", "div", "section", "article", "blockquote", "pre", "table", "tr", "dt", "dd", "hr"})
_CELLS = frozenset({"td", "th"})
_HIDDEN = frozenset({"script", "style"})
_SCHEME = re.compile(r"([a-z][a-z0-9+.-]*):", re.IGNORECASE)
_SAFE_SCHEMES = frozenset({"http", "https", "mailto", "tel", "sms"})
_LINE_BREAK = re.compile(r"[ \t]*[\r\n][ \t\r\n]*")


def is_rich_text(text: str) -> bool:
    """Tell whether a value of unknown type, such as a cell of a CSV file, is rich text."""
    if not text.lstrip().startswith("{"):
        return False
    try:
        to_html(text)
    except ValueError:
        return False
    return True


def to_html(text: str) -> str:
    """Render the value of a rich text metafield, with its texts escaped.

    Raise `ValueError` if it is not rich text. A link that would run a script keeps only its text.
    """
    try:
        root = json.loads(text)
        if root["type"] == "root" and isinstance(root["children"], list):
            return _rendered(root)
    except (TypeError, KeyError, AttributeError, RecursionError):
        pass
    raise ValueError("it is not Shopify's rich text")


def from_html(html: str) -> str:
    """Return the value of a rich text metafield that shows this HTML's text.

    Markup that rich text has no node for, such as a table or an image, is dropped.
    """
    builder = _Builder()
    builder.feed(html)
    builder.close()
    return json.dumps(builder.root, ensure_ascii=False, separators=(",", ":"))


def _rendered(node: _Node) -> str:
    kind = node["type"]
    if kind == "text":
        html = "<br>".join(escape(line, quote=False) for line in re.split(r"\r\n?|\n", node["value"]))
        html = f"<em>{html}</em>" if html and node.get("italic") else html
        return f"<strong>{html}</strong>" if html and node.get("bold") else html
    inner = "".join(map(_rendered, node.get("children") or ()))
    if kind == "link":
        return f"<a{''.join(_link_attributes(node))}>{inner}</a>" if _is_safe(node.get("url")) else inner
    tags = {
        "paragraph": "p",
        "heading": f"h{node['level']}" if _HEADING.fullmatch(f"h{node.get('level')}") else "h2",
        "list": "ol" if node.get("listType") == "ordered" else "ul",
        "list-item": "li",
    }
    return f"<{tags[kind]}>{inner}</{tags[kind]}>" if kind in tags else inner


def _link_attributes(node: _Node) -> Iterator[str]:
    for attribute, key in (("href", "url"), ("title", "title"), ("target", "target")):
        if node.get(key):
            yield f' {attribute}="{escape(node[key])}"'


def _is_safe(url: str | None) -> bool:
    # Browsers skip spaces and control characters when they read a URL's scheme.
    scheme = _SCHEME.match(re.sub(r"[\x00-\x20]", "", url or ""))
    return bool(url) and (scheme is None or scheme[1].lower() in _SAFE_SCHEMES)


class _Builder(HTMLParser):
    """Builds the tree. Rich text does not nest its blocks, so an inner block continues the outer one."""

    def __init__(self) -> None:
        super().__init__()
        self.root: _Node = {"type": "root", "children": []}
        self._lists: list[_Node] = []
        self._block: _Node | None = None
        self._link: _Node | None = None
        self._styles = {"bold": 0, "italic": 0}
        self._is_hidden = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_hidden = tag in _HIDDEN
        if tag in _STYLES:
            self._styles[_STYLES[tag]] += 1
        elif tag == "br":
            self._write("\n")
        elif tag == "a":
            self._open_link(dict(attrs))
        elif tag in _LISTS:
            if not self._lists:
                self.root["children"].append({"type": "list", "listType": _LISTS[tag], "children": []})
            self._lists.append(self.root["children"][-1])
            self._close_block()
        elif tag == "li":
            self._open_block()
        elif self._lists or tag in _CELLS:
            if self._block and self._block["children"] and tag in _BLOCKS | _CELLS:
                self._write(" ")
        elif heading := _HEADING.fullmatch(tag):
            self._open_block({"type": "heading", "level": int(heading[1])})
        elif tag == "p":
            self._open_block()
        elif tag in _BLOCKS:
            self._close_block()

    def handle_endtag(self, tag: str) -> None:
        self._is_hidden = False
        if tag in _STYLES:
            self._styles[_STYLES[tag]] = max(0, self._styles[_STYLES[tag]] - 1)
        elif tag == "a":
            self._link = None
        elif tag in _LISTS:
            del self._lists[-1:]
            self._close_block()
        elif tag == "li" or (not self._lists and (tag in _BLOCKS or _HEADING.fullmatch(tag))):
            self._close_block()

    def handle_data(self, data: str) -> None:
        if not self._is_hidden and (self._block or data.strip()):
            self._write(_LINE_BREAK.sub(" ", data))

    def parse_marked_section(self, i: int, report: bool = True) -> int:
        # Browsers skip "<![…>" as a comment. Python's parser raises on any keyword that it does not know.
        end = self.rawdata.find(">", i)
        return end if end < 0 else end + 1

    def _open_block(self, heading: _Node | None = None) -> _Node:
        kind = heading or {"type": "list-item" if self._lists else "paragraph"}
        block: _Node = {**kind, "children": []}
        (self._lists[0] if self._lists else self.root)["children"].append(block)
        self._block, self._link = block, None
        return block

    def _close_block(self) -> None:
        self._block = self._link = None

    def _open_link(self, attributes: dict[str, str | None]) -> None:
        self._link = None
        if _is_safe(url := attributes.get("href")):
            extras = {name: attributes[name] for name in ("title", "target") if attributes.get(name)}
            block = self._block or self._open_block()
            self._link = {"type": "link", "url": url, **extras, "children": []}
            block["children"].append(self._link)

    def _write(self, text: str) -> None:
        siblings = (self._link or self._block or self._open_block())["children"]
        node: _Node = {"type": "text", "value": text} | {name: True for name, n in self._styles.items() if n}
        if siblings and siblings[-1] | {"value": text} == node:
            siblings[-1]["value"] += text
        else:
            siblings.append(node)
