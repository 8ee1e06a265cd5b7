"""Images and other files."""

import re
from pathlib import PurePosixPath
from typing import Literal
from urllib.parse import quote, unquote

from catalog_sync.canonical.base import EMPTY, Extensions, Key, Localized, Model

_HOST = re.compile(r"([A-Za-z][A-Za-z0-9+.-]*:)?//[^/?#]*")
_STRAY_PERCENT = re.compile(r"%(?![0-9A-Fa-f]{2})")


class Media(Model):
    url: Key
    origin: Key | None = None
    """The URL that the file was copied from. Shops serve copies under URLs of their own."""
    kind: Literal["image", "video", "model", "document"] = "image"
    alt: Localized = EMPTY
    title: Localized = EMPTY
    extensions: Extensions = EMPTY

    @property
    def key(self) -> str:
        return self.origin or self.url

    @property
    def file_name(self) -> str:
        path = self.url.partition("#")[0].partition("?")[0]
        return PurePosixPath(unquote(path)).name


def encoded_url(url: str) -> str:
    """Percent-encode what a URL may not hold, such as spaces and umlauts. What is encoded stays as it is."""
    url = url.strip()
    start = found.end() if (found := _HOST.match(url)) else 0
    return url[:start] + quote(
        _STRAY_PERCENT.sub("%25", url[start:]), safe="%/:?#@!$&'()*+,;=", errors="replace"
    )
