"""Images and other files."""

from pathlib import PurePosixPath
from typing import Literal
from urllib.parse import unquote

from catalog_sync.canonical.base import EMPTY, Extensions, Key, Localized, Model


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
