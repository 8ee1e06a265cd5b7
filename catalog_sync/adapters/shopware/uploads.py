"""Getting files into the shop's media library. The shop fetches them; we never do."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import PurePosixPath

from slugify import slugify

from catalog_sync.adapters.shopware.client import Client
from catalog_sync.adapters.shopware.gallery import ORIGIN
from catalog_sync.adapters.shopware.reader import Reader
from catalog_sync.adapters.shopware.rows import Json, MediaRow
from catalog_sync.canonical import Media
from catalog_sync.canonical.identity import derive_id
from catalog_sync.errors import OutcomeUnknown

_EXTENSIONS = frozenset(["jpg", "jpeg", "png", "gif", "webp", "avif", "svg", "bmp", "tif", "tiff", "ico"])


class Uploads:
    def __init__(self, client: Client, reader: Reader, concurrency: int) -> None:
        self._client, self._reader, self._concurrency = client, reader, concurrency
        self.failures: dict[str, str] = {}
        """Why the shop could not fetch a file, by its key. Each is tried once while the target is open."""

    def provide(self, media: Iterable[Media]) -> dict[str, MediaRow]:
        """The library's rows for these files, by key. One URL is one row, however many products show it."""
        wanted = {
            derive_id("shopware", "media", file.key): file for file in media if file.key not in self.failures
        }
        rows = {row.id: row for row in self._reader.media(wanted) if row.url}
        if missing := {id_: file for id_, file in wanted.items() if id_ not in rows}:
            rows |= self._upload(missing)
        return {wanted[id_].key: row for id_, row in rows.items()}

    def _upload(self, files: dict[str, Media]) -> dict[str, MediaRow]:
        folder = self._reader.media_folder
        new = {
            id_: {"id": id_, "mediaFolderId": folder, "customFields": {ORIGIN: file.key}}
            for id_, file in files.items()
        }
        self._sync("upsert", list(new.values()))
        with ThreadPoolExecutor(self._concurrency) as pool:
            faults = dict(zip(files, pool.map(self._fetch, files, files.values()), strict=True))
        if failed := {id_: fault for id_, fault in faults.items() if fault}:
            self._sync("delete", [{"id": id_} for id_ in failed])
            self.failures.update((files[id_].key, fault) for id_, fault in failed.items())
        return {id_: MediaRow.model_validate(row) for id_, row in new.items() if id_ not in failed}

    def _fetch(self, id_: str, file: Media) -> str | None:
        name = PurePosixPath(file.file_name)
        extension = name.suffix[1:].lower()
        if file.kind == "image" and extension not in _EXTENSIONS:
            extension = "jpg"
        # File names are unique across the shop, and "front.jpg" is not.
        unique = f"{slugify(name.stem, max_length=120) or 'file'}-{id_[:8]}"
        faults = self._client.upload(id_, file.url, unique, extension)
        if faults and faults[0].is_contention:
            raise OutcomeUnknown(f"{self._client.place}: {faults[0].detail}")
        return faults[0].code if faults else None

    def _sync(self, action: str, payload: list[Json]) -> None:
        if faults := self._client.sync({"media": {"entity": "media", "action": action, "payload": payload}}):
            raise OutcomeUnknown(f"{self._client.place} did not {action} its media: {faults[0].detail}")
