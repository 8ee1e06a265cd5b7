"""A description is whatever the storefront makes of it: plain text in some projects, HTML in others.

The canonical model has HTML. A text that is read as HTML and stored again must come back as it was.
"""

import html
import re
from collections.abc import Mapping

_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")
_ENTITY = re.compile(r"&(#\d+|#x[0-9a-fA-F]+|[a-zA-Z][a-zA-Z0-9]*);")
_BREAK = "<br>\n"


def as_html(texts: Mapping[str, str] | None) -> dict[str, str]:
    return {locale: _html(text) for locale, text in (texts or {}).items() if text.strip()}


def as_stored(texts: Mapping[str, str]) -> dict[str, str]:
    """Turn HTML that is only escaped plain text back into that, and leave other HTML as it is."""
    return {locale: _stored(text) for locale, text in texts.items()}


def _html(text: str) -> str:
    if _is_plain(text):
        return html.escape(text, quote=False).replace("\n", _BREAK)
    # Our own spelling of a line break would be stored without its tag.
    return text if _stored(text) == text else text.replace(_BREAK, "<br/>\n")


def _stored(markup: str) -> str:
    escaped = markup.replace(_BREAK, "\n")
    is_mixed = _BREAK in markup and markup.count(_BREAK) != markup.count("\n")
    if _is_escaped(escaped) and not is_mixed and _is_plain(plain := html.unescape(escaped)):
        return plain
    return markup


def _is_plain(text: str) -> bool:
    """Tell plain text from HTML. `&amp;`, `&lt;` and `&gt;` do not make it HTML, but `&eacute;` does."""
    return not _TAG.search(text) and (not _ENTITY.search(text) or _is_escaped(text))


def _is_escaped(text: str) -> bool:
    return html.escape(html.unescape(text), quote=False) == text
