"""Getting files into the shop's media library. The shop fetches them; we never do."""

from collections.abc import Collection, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import PurePosixPath

from slugify import slugify

from catalog_sync.adapters.shopware.client import Client
from catalog_sync.adapters.shopware.gallery import NO_FILE_REASON, NO_FILE_REMEDY, ORIGIN, is_web_page
from catalog_sync.adapters.shopware.reader import Reader
from catalog_sync.adapters.shopware.rows import Json, MediaRow
from catalog_sync.canonical import Media
from catalog_sync.canonical.identity import derive_id
from catalog_sync.canonical.media import encoded_url
from catalog_sync.errors import OutcomeUnknown

_EXTENSIONS = frozenset(["jpg", "jpeg", "png", "gif", "webp", "avif", "svg", "bmp", "tif", "tiff", "ico"])


class Uploads:
    def __init__(self, client: Client, reader: Reader, concurrency: int) -> None:
        self._client, self._reader, self._concurrency = client, reader, concurrency
        self.failures: dict[str, tuple[str, str]] = {}
        """The reason and the remedy for each file that the shop lacks, by key. Each is tried only once."""

    def provide(self, media: Iterable[Media]) -> dict[str, MediaRow]:
        """The library's rows for these files, by key. One URL is one row, however many products show it."""
        wanted = {
            derive_id("shopware", "media", file.key): file for file in media if file.key not in self.failures
        }
        held = {row.id: row for row in self._reader.media(wanted) if row.url}
        rows = {id_: row for id_, row in held.items() if not is_web_page(row)}
        if missing := {id_: file for id_, file in wanted.items() if id_ not in rows}:
            rows |= self._upload(missing, held)
        return {wanted[id_].key: row for id_, row in rows.items()}

    def _upload(self, files: dict[str, Media], held: Collection[str]) -> dict[str, MediaRow]:
        """Rows that are `held` already stay if they fail again, since other products may have them."""
        folder = self._reader.media_folder
        new = {
            id_: {"id": id_, "mediaFolderId": folder, "customFields": {ORIGIN: file.key}}
            for id_, file in files.items()
        }
        self._sync("upsert", list(new.values()))
        with ThreadPoolExecutor(self._concurrency) as pool:
            faults = dict(zip(files, pool.map(self._fetch, files, files.values()), strict=True))
        remedy = "Check that the shop can reach the URL, then sync with --full."
        failed = {
            id_: (f"the shop could not fetch the file ({code})", remedy)
            for id_, code in faults.items()
            if code
        }
        # An upload succeeds whatever the URL gave, so only the stored row tells whether it is a file.
        rows = {row.id: row for row in self._reader.media(files.keys() - failed.keys())}
        failed |= {id_: (NO_FILE_REASON, NO_FILE_REMEDY) for id_, row in rows.items() if is_web_page(row)}
        if useless := [{"id": id_} for id_ in failed if id_ not in held]:
            self._sync("delete", useless)
        self.failures.update((files[id_].key, failure) for id_, failure in failed.items())
        return {id_: row for id_, row in rows.items() if id_ not in failed}

    def _fetch(self, id_: str, file: Media) -> str | None:
        name = PurePosixPath(file.file_name)
        extension = name.suffix[1:].lower()
        if file.kind == "image" and extension not in _EXTENSIONS:
            extension = "jpg"
        # File names are unique across the shop, and "front.jpg" is not.
        unique = f"{slugify(name.stem, max_length=120) or 'file'}-{id_[:8]}"
        faults = self._client.upload(id_, encoded_url(file.url), unique, extension)
        if faults and faults[0].is_contention:
            raise OutcomeUnknown(f"{self._client.place}: {faults[0].detail}")
        return faults[0].code if faults else None

    def _sync(self, action: str, payload: list[Json]) -> None:
        if faults := self._client.sync({"media": {"entity": "media", "action": action, "payload": payload}}):
            raise OutcomeUnknown(f"{self._client.place} did not {action} its media: {faults[0].detail}")
