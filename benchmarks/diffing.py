"""Update actions for the commercetools catalogs, beside @commercetools/sync-actions.

Both start from the parsed JSON of a product and of a copy with another name and one other price.
"""

import json
import os
import subprocess
import time
from copy import deepcopy
from pathlib import Path
from typing import Any

from benchmarks.rig import expect, measure, show
from catalog_sync.adapters.commercetools.actions import classic_actions
from catalog_sync.adapters.commercetools.decode import decode
from catalog_sync.adapters.commercetools.encode import encode
from catalog_sync.adapters.commercetools.family import Family
from catalog_sync.adapters.commercetools.listing import Listing
from catalog_sync.adapters.commercetools.project import Project
from catalog_sync.adapters.commercetools.resources import ProductResource
from catalog_sync.adapters.commercetools.settings import FileSettings
from catalog_sync.collector import collecting_seldom
from catalog_sync.reconcile.merge import merge

Json = dict[str, Any]
ROUNDS = 5
PEER = Path(__file__).with_name("peers_sync_actions.cjs")
CORPUS = Path(os.environ.get("CATALOG_SYNC_CORPUS") or Path(__file__).parents[2] / "shared")


def benchmark(folder: Path) -> None:
    catalogs = sorted(CORPUS.glob("data/commercetools/*/products.json"))
    if not catalogs:
        show("skipped", f"there are no catalogs in {CORPUS}")
        return
    options = ["--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund", "--silent"]
    subprocess.run(
        ["npm", "install", "--prefix", folder, *options, "@commercetools/sync-actions@8.3.0"], check=True
    )
    for catalog in catalogs:
        pairs = [(body, _edited(body)) for *_, body in _listing(catalog.parent, "products")]
        (folder / "pairs.json").write_text(json.dumps(pairs))
        peer = measure(["node", PEER, "pairs.json", ROUNDS], folder, NODE_PATH="node_modules").summary
        project = _project(catalog.parent, pairs)
        seconds, actions = min(_timed(pairs, project) for _ in range(ROUNDS))
        expect(actions, [sorted(each) for each in peer["actions"]])
        show(f"{catalog.parent.name}, {len(pairs)} products", f"the same {sum(map(len, actions))} actions")
        show("  sync-actions", f"{peer['seconds'] * 1000 / len(pairs):.2f} ms a product")
        show("  ours", f"{seconds * 1000 / len(pairs):.2f} ms a product")
        show("  ratio", f"{seconds / peer['seconds']:.1f}")


@collecting_seldom()
def _timed(pairs: list[tuple[Json, Json]], project: Project) -> tuple[float, list[list[str]]]:
    start, found = time.perf_counter(), []
    for pair in pairs:
        stored, edited = (Family(ProductResource.model_validate(body)) for body in pair)
        current, source = decode(stored, project), decode(edited, project)
        wanted = merge(source, current, None, source_wins=True, locales=project.languages).product
        forms = (encode(each, current, project) for each in (current, wanted))
        found.append(sorted(each["action"] for each in classic_actions(*forms, stored)))
    return time.perf_counter() - start, found


def _edited(body: Json) -> Json:
    copy = deepcopy(body)
    data = copy["masterData"]["current"]
    data["name"] = {locale: f"{name} II" for locale, name in data["name"].items()}
    for price in data["masterVariant"].get("prices", [])[:1]:
        price["value"]["centAmount"] += 1
    return copy


def _project(catalog: Path, pairs: list[tuple[Json, Json]]) -> Project:
    locales = {locale: None for body, _ in pairs for locale in body["masterData"]["current"]["name"]}
    project = Project(FileSettings(path=catalog), tuple(locales))
    for table in project.tables.values():
        table.absorb(_listing(catalog, table.path).parsed(table.model))
    return project


def _listing(catalog: Path, endpoint: str) -> Listing:
    return Listing(endpoint, [catalog / f"{endpoint}.json"], None, of_drafts=False)
