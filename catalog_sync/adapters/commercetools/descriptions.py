"""A description is whatever the storefront makes of it: plain text in some projects, HTML in others."""

import html
import re
from collections.abc import Mapping

_MARKUP = re.compile(r"</?[a-zA-Z][^<>]*>|&(#\d+|#x[0-9a-fA-F]+|[a-zA-Z][a-zA-Z0-9]*);")


def as_html(texts: Mapping[str, str] | None) -> dict[str, str]:
    return {locale: _html(text) for locale, text in (texts or {}).items() if text.strip()}


def as_stored(texts: Mapping[str, str]) -> dict[str, str]:
    """HTML that is only escaped plain text goes back to being that."""
    plain = {locale: html.unescape(text.replace("<br>\n", "\n")) for locale, text in texts.items()}
    return {locale: plain[locale] if _html(plain[locale]) == text else text for locale, text in texts.items()}


def _html(text: str) -> str:
    return text if _MARKUP.search(text) else html.escape(text, quote=False).replace("\n", "<br>\n")
