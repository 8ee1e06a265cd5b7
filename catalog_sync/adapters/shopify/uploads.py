"""Having the shop fetch images, each once.

A file is named after its source and alt texts. So it is found again without any state, products that show
the same image share it, and no product's alt text can overwrite another's. Since any file may
be shared, none is ever deleted.
"""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from catalog_sync.adapters.shopify.batch import Batch, Draft
from catalog_sync.adapters.shopify.client import Client, any_of, chunks, pauses
from catalog_sync.adapters.shopify.decode_nodes import gallery
from catalog_sync.adapters.shopify.mutations import Mutations
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.shop import Shop
from catalog_sync.canonical import LossKind, Media
from catalog_sync.canonical.change import Outdated
from catalog_sync.canonical.identity import derive_id
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.media import encoded_url

_NAMES_PER_SEARCH = 50
_LONGEST_STEM = 80
_PATIENCE = 120
"""Seconds of waiting for a batch's files. What is not ready by then is attached as it is."""


class Uploads:
    def __init__(self, client: Client, mutations: Mutations) -> None:
        self._client, self._mutations = client, mutations

    def provide(self, batch: Batch, shop: Shop) -> None:
        """Give each product the ids of its files. One that cannot be fetched is a loss."""
        needs = [(draft, file) for draft in batch for file in _lacking(draft, shop)]
        inputs = {_stem(file): _input(file, shop) for _, file in needs}
        states = self._existing(list(inputs))
        states |= self._created({stem: each for stem, each in inputs.items() if stem not in states})
        states = self._processed(states)
        for draft, file in needs:
            state = states[_stem(file)]
            if "doubt" in state:
                draft.failure = Outdated(state["doubt"])
            elif state["fileStatus"] == "FAILED":
                _report(file, state, draft.losses)
            else:
                draft.file_ids[file.key] = state["id"]

    def _existing(self, stems: Sequence[str]) -> dict[str, Json]:
        """The search may lag. A file that it misses is fetched again, and keeps its id."""
        found = {}
        for part in chunks(stems, _NAMES_PER_SEARCH):
            for node in self._client.pages("FilesNamed", query=any_of("filename", part)):
                if url := (node.get("image") or {}).get("url"):
                    found[PurePosixPath(Media(url=url).file_name).stem] = node
        return {stem: found[stem] for stem in stems if stem in found}

    def _created(self, inputs: Mapping[str, Json]) -> dict[str, Json]:
        """The state of each file. A call fails as a whole, so one that is refused is halved."""
        states: dict[str, Json] = {}
        parts = chunks(list(inputs))
        while parts:
            answers = self._mutations.run(
                "CreateFiles", [{"entries": [inputs[s] for s in part]} for part in parts]
            )
            tried, parts = parts, []
            for part, answer in zip(tried, answers, strict=True):
                if answer.is_success:
                    states.update(zip(part, answer.payload["files"], strict=True))
                elif answer.doubt is not None:
                    states |= {stem: {"doubt": answer.doubt} for stem in part}
                elif len(part) > 1:
                    parts += chunks(part, (len(part) + 1) // 2)
                else:
                    states[part[0]] = {
                        "fileStatus": "FAILED",
                        "fileErrors": [{"code": answer.faults[0].code}],
                    }
        return states

    def _processed(self, states: Mapping[str, Json]) -> dict[str, Json]:
        """Shopify accepts any address, and says only later whether it could fetch it."""
        latest, waited = dict(states), 0.0
        for pause in pauses(5):
            busy = {
                s["id"]: stem
                for stem, s in latest.items()
                if s.get("fileStatus") in ("UPLOADED", "PROCESSING")
            }
            if not busy or waited > _PATIENCE:
                break
            self._client.sleep(pause)
            waited += pause
            latest |= {busy[node["id"]]: node for node in self._client.nodes("FileStates", list(busy))}
        return latest


def _lacking(draft: Draft, shop: Shop) -> list[Media]:
    """Notes the ids of the files that the product has, and returns the images that it needs."""
    shown = (
        {file.key: (id_, file) for id_, file in gallery(draft.stored, shop).items()} if draft.stored else {}
    )
    lacking = []
    for file in draft.wanted.media:
        id_, before = shown.get(file.key, (None, None))
        if id_:
            draft.file_ids[file.key] = id_
        is_reworded = before and before.origin and before.alt != file.alt
        if file.kind == "image" and (id_ is None or is_reworded):
            lacking.append(file)
    return lacking


def _stem(file: Media) -> str:
    words = re.findall(r"[a-z0-9]+", PurePosixPath(Media(url=file.key).file_name).stem.lower())
    mark = derive_id(file.key, *(part for pair in sorted(file.alt.items()) for part in pair))[:12]
    return f"{'-'.join(words)[:_LONGEST_STEM] or 'image'}-{mark}"


def _input(file: Media, shop: Shop) -> Json:
    return {
        "originalSource": encoded_url(file.url),
        "filename": _stem(file) + PurePosixPath(file.file_name).suffix,
        "alt": file.alt.get(shop.locale, ""),
        "contentType": "IMAGE",
        "duplicateResolutionMode": "REPLACE",
    }


def _report(file: Media, state: Json, losses: Losses) -> None:
    code = next((error["code"] for error in state["fileErrors"]), None) or "no code"
    remedy = "Check that the URL is public and shows an image, then sync with --full."
    losses.add(LossKind.UNSUPPORTED, "media", file.url, f"the shop could not fetch the file ({code})", remedy)
