"""Recognise a source's files among those that a product already has, so that none is shown twice.

Images are linked, but a merchant may have uploaded some. Removing an uploaded image deletes its file.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import PurePosixPath

from catalog_sync.canonical import Media, Product
from catalog_sync.canonical.media import encoded_url

_CDN = re.compile(r"https?://[^/?#]+\.(commercetools\.(com|cn)|rackcdn\.com)/")
_UPLOAD_SUFFIX = re.compile(r"-[\w-]{8}$")
"""What the API appends to the name of an uploaded file, after cutting it to 20 characters."""
_NAMELESS = "img"


def is_merchants_upload(file: Media) -> bool:
    """Tell whether the project may host a file. One that the job linked has an origin."""
    return file.origin is None and bool(_CDN.match(file.url))


class HeldFiles:
    """The files of a target's product, and which of them each file of the source is."""

    def __init__(self, wanted: Product, current: Product | None) -> None:
        held = _files(current) if current else []
        self._by_url = {encoded_url(file.url): file for file in held}
        self._by_name: dict[str, Media] = {}
        if uploads := [file for file in held if is_merchants_upload(file)]:
            mine = _files(wanted)
            taken = {found.key for found in map(self.counterpart, mine) if found}
            theirs = _by_stem(file for file in uploads if file.key not in taken)
            ours = _by_stem(file for file in mine if self.counterpart(file) is None)
            self._by_name = {
                ours[stem].key: theirs[stem]
                for stem in ours.keys() & theirs.keys()
                # Two uploads to one project are two pictures, of which one has replaced the other.
                if _folder(ours[stem]) != _folder(theirs[stem])
            }

    def counterpart(self, file: Media) -> Media | None:
        """Return the file at the same URL, or else the merchant's from which it was copied or named."""
        if same := self._by_url.get(encoded_url(file.url)):
            return same
        original = self._by_url.get(encoded_url(file.origin)) if file.origin else None
        return original if original and original.origin is None else self._by_name.get(file.key)


def _files(product: Product) -> list[Media]:
    return list({file.key: file for shown in (product, *product.variants) for file in shown.media}.values())


def _folder(file: Media) -> str:
    return file.url.rpartition("/")[0]


def _by_stem(files: Iterable[Media]) -> dict[str, Media]:
    """Index the images by the name under which they were or would be uploaded, where only one has it."""
    found = defaultdict(list)
    for file in (file for file in files if file.kind == "image"):
        stem = PurePosixPath(file.file_name).stem.casefold()
        found[_UPLOAD_SUFFIX.sub("", stem) if _CDN.match(file.url) else stem].append(file)
    return {stem: each[0] for stem, each in found.items() if len(each) == 1 and stem != _NAMELESS}
