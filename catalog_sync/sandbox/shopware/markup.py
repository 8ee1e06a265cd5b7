"""What Shopware does to markup: PHP's strip_tags for plain text, HTML Purifier for descriptions."""

import re
from html import escape
from html.parser import HTMLParser
from urllib.parse import quote

from catalog_sync.sandbox.shopware.styles import clean_style


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_INLINE = _words(
    "a abbr acronym b bdo big br cite code del dfn em font i img ins kbd q s samp small span strike strong "
    "sub sup tt u var"
)
_BLOCK = _words("address blockquote center dir div dl h1 h2 h3 h4 h5 h6 hr menu ol p pre table ul")
_HTML5_BLOCK = _words("article aside details figcaption figure footer header main nav section summary")
_HTML5_INLINE = _words("audio bdi mark picture source time track video wbr")
_VOID = _words("br col hr img source track wbr")
_HOLDS_ONLY_TEXT = (_INLINE - {"del", "ins"}) | _words("address caption dt h1 h2 h3 h4 h5 h6 p pre")
_PARENTS = {
    "li": _words("ul ol dir menu"),
    **dict.fromkeys(("dd", "dt"), _words("dl")),
    **dict.fromkeys(("td", "th"), _words("tr")),
    **dict.fromkeys(("caption", "colgroup", "tbody", "tfoot", "thead"), _words("table")),
    "tr": _words("table tbody tfoot thead"),
    "col": _words("table colgroup"),
}
_NEEDS_CHILDREN = _words("dl ol table tbody tfoot thead tr ul")

_CELL = "align bgcolor colspan height nowrap rowspan valign width"
_COMMON_ATTRIBUTES = _words("class dir id lang style title")
_ATTRIBUTES = {
    tag: _words(names)
    for tags, names in {
        "a": "href name rel rev target",
        "img": "align alt border height name src width",
        "table": "align bgcolor border cellpadding cellspacing frame summary width",
        "td": _CELL,
        "th": f"{_CELL} scope",
        "tr": "align bgcolor valign",
        "tbody tfoot thead": "align valign",
        "col colgroup": "align span valign width",
        "caption div h1 h2 h3 h4 h5 h6 p": "align",
        "hr": "align noshade size width",
        "font": "color face size",
        "ol": "start type",
        "ul": "type",
        "li": "type value",
        "br": "clear",
        "blockquote del ins q": "cite",
        "audio source track video": "controls height poster src type width",
    }.items()
    for tag in tags.split()
}
_SCHEMES = _words("http https mailto ftp nntp news tel")


def strip_tags(text: str) -> str:
    """Any "<" not followed by a blank opens a tag, and an unclosed one swallows the rest."""
    kept: list[str] = []
    position = 0
    while opening := _TAG_START.search(text, position):
        kept.append(text[position : opening.start()])
        position = _end_of_tag(text, opening.start())
    return "".join([*kept, text[position:]]).replace("\0", "")


_TAG_START = re.compile(r"<(?![ \t\n\r\f\v])")
_IN_TAG = re.compile(r"""<(?![ \t\n\r\f\v])|>|"[^"]*"?|'[^']*'?""")


def _end_of_tag(text: str, start: int) -> int:
    if text.startswith("<!--", start):
        end = text.find("-->", start)
        return len(text) if end < 0 else end + 3
    depth = 0
    for token in _IN_TAG.finditer(text, start):
        depth += {"<": 1, ">": -1}.get(token[0], 0)
        if not depth:
            return token.end()
    return len(text)


def purify(markup: str, *, html5: bool) -> str:
    purifier = _Purifier(html5)
    purifier.feed(markup.replace("\r\n", "\n").replace("\r", "\n"))
    purifier.close()
    return purifier.result()


class _Element:
    def __init__(self, tag: str, attributes: str = "") -> None:
        self.tag, self.attributes = tag, attributes
        self.content: list[str] = []

    def serialise(self) -> str:
        content = "".join(self.content)
        if self.tag in _NEEDS_CHILDREN and not content.strip():
            return ""
        if self.tag == "figure" and "<" not in content:
            content = ""
        return f"<{self.tag}{self.attributes}>{content}</{self.tag}>"


class _Purifier(HTMLParser):
    def __init__(self, html5: bool) -> None:
        super().__init__()
        self._blocks = _BLOCK | _HTML5_BLOCK if html5 else _BLOCK
        self._allowed = self._blocks | _INLINE | set(_PARENTS) | (_HTML5_INLINE if html5 else set())
        self._open = [_Element("")]
        self._hidden = False
        self._ids: set[str] = set()

    def result(self) -> str:
        self._close_to(1)
        return "".join(self._open[0].content)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._hidden = tag in ("script", "style")
        if tag not in self._allowed:
            return
        attributes = self._clean(tag, {name: value or "" for name, value in reversed(attrs)}, attrs)
        if (tag == "img" and "src" not in attributes) or not self._make_room(tag):
            return
        written = "".join(
            f' {name}="{escape(value, quote=False).replace(chr(34), "&quot;")}"'
            for name, value in attributes.items()
        )
        if tag in _VOID:
            self._open[-1].content.append(f"<{tag}{written} />")
        else:
            self._open.append(_Element(tag, written))

    def handle_endtag(self, tag: str) -> None:
        self._hidden = False
        for depth in range(len(self._open) - 1, 0, -1):
            if self._open[depth].tag == tag:
                self._close_to(depth)
                return

    def handle_data(self, data: str) -> None:
        if not self._hidden:
            self._open[-1].content.append(escape(_CONTROL.sub("", data), quote=False))

    def _close_to(self, depth: int) -> None:
        while len(self._open) > depth:
            closed = self._open.pop()
            self._open[-1].content.append(closed.serialise())

    def _make_room(self, tag: str) -> bool:
        """Close what cannot hold the tag. False if nothing open can."""
        if tag in _PARENTS:
            depths = [depth for depth, element in enumerate(self._open) if element.tag in _PARENTS[tag]]
            if depths:
                self._close_to(depths[-1] + 1)
            return bool(depths)
        while tag in self._blocks and self._open[-1].tag in _HOLDS_ONLY_TEXT:
            self._close_to(len(self._open) - 1)
        return True

    def _clean(self, tag: str, values: dict[str, str], order: list[tuple[str, str | None]]) -> dict[str, str]:
        allowed = _COMMON_ATTRIBUTES | _ATTRIBUTES.get(tag, frozenset())
        cleaned = {name: self._value(name, values[name].strip()) for name, _ in order if name in allowed}
        kept = {name: value for name, value in cleaned.items() if value is not None}
        if tag == "img" and "src" in kept:
            kept.setdefault("alt", kept["src"].rstrip("/").rpartition("/")[2])
        if "target" in kept:
            kept["rel"] = " ".join([*kept.get("rel", "").split(), "noreferrer", "noopener"])
        return kept

    def _value(self, name: str, value: str) -> str | None:
        match name:
            case "style":
                return clean_style(value) or None
            case "href" | "src" | "cite" | "poster":
                return _address(value)
            case "class":
                return " ".join(dict.fromkeys(re.findall(r"(?<!\S)-?[A-Za-z_][\w-]*(?!\S)", value))) or None
            case "rel":
                return (
                    " ".join(word for word in value.lower().split() if word in ("nofollow", "print")) or None
                )
            case "target":
                return value if value in ("_blank", "_self", "_parent", "_top") else None
            case "id" if value in self._ids or not re.fullmatch(r"[A-Za-z][\w.:-]*", value):
                return None
            case "id":
                self._ids.add(value)
            case "width" | "height":
                return value.removesuffix("px") if re.fullmatch(r"\d+(px|%)?", value) else None
        return value


_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


def _address(value: str) -> str | None:
    scheme = re.match(r"([A-Za-z][\w+.-]*):", value)
    if scheme and scheme[1].lower() not in _SCHEMES:
        return None
    return quote(value, safe="!#$%&'()*+,/:;=?@~")
