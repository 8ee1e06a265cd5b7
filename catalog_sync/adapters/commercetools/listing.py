"""The resources of one kind in a set of files, which may be pages of one query."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from catalog_sync.adapters.commercetools.draft_imports import ENDPOINT_OF_IMPORT, import_type
from catalog_sync.adapters.commercetools.drafts import ENDPOINTS
from catalog_sync.adapters.commercetools.resources import Part
from catalog_sync.adapters.files.parts import missing_parts
from catalog_sync.adapters.jsonfile import Page, stream_json
from catalog_sync.errors import InputError
from catalog_sync.validation import explain

P = TypeVar("P", bound=Part)


class Listing:
    def __init__(
        self, endpoint: str, files: Sequence[Path], encoding: str | None, *, of_drafts: bool
    ) -> None:
        self.endpoint, self.files, self.of_drafts = endpoint, files, of_drafts
        """`of_drafts` is for a file with a list of drafts under each endpoint's name."""
        self._encoding = encoding
        self._pages: list[Page] = []
        self.count = 0
        """Of distinct resources. Like `is_whole`, it is known once all were gone through."""

    def __iter__(self) -> Iterator[tuple[Path, int, Any]]:
        """Each with its file, and its position there."""
        self._pages, ids = [], set[int]()
        for file in self.files:
            for position, body in enumerate(self._bodies(file), 1):
                ids.add(hash(str(body["id"])) if isinstance(body, dict) and body.get("id") else len(ids))
                yield file, position, body
        self.count = len(ids)

    @property
    def is_whole(self) -> bool:
        if any(missing_parts(self.files)):
            return False
        if self.of_drafts or not self._pages:
            return True
        if all(page.envelope.get("offset") for page in self._pages):
            return False
        totals = [total for page in self._pages if isinstance(total := page.envelope.get("total"), int)]
        if totals:
            return self.count >= max(totals)
        return not all(page.envelope.get("limit") == page.size for page in self._pages)

    def _bodies(self, file: Path) -> Iterator[Any]:
        for item in stream_json(file, self._encoding, ENDPOINTS if self.of_drafts else ("results",)):
            if isinstance(item, Page):
                self._pages.append(item)
            elif self.of_drafts:
                yield from [item.value] if item.key == self.endpoint else ()
            elif kind := import_type(item.value):
                yield from self._imported(kind, item.value, f"{file.name}, line {item.line}")
            elif item.key is None and isinstance(item.value, dict) and "statusCode" in item.value:
                raise InputError(
                    f"{file.name} holds an error response in place of results. Request it again."
                )
            elif item.key is None and isinstance(item.value, dict) and "results" in item.value:
                raise InputError(f'{file.name}: "results" should be a list.')
            else:
                yield item.value

    def _imported(self, kind: str, request: Any, place: str) -> Iterator[Any]:
        if ENDPOINT_OF_IMPORT.get(kind) == self.endpoint:
            if not isinstance(request.get("resources"), list):
                raise InputError(f'{place}: "resources" should be a list.')
            yield from request["resources"]


def parse(model: type[P], body: Any, place: str) -> P:
    """For what products refer to: without it, they would be read with wrong prices, taxes or stock."""
    try:
        return model.model_validate(body)
    except ValidationError as error:
        raise InputError(f"{place}: {explain(error)}.") from None
