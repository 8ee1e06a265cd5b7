"""Someone who follows a page in an empty folder, with a sandbox in place of each shop."""

import json
import re
import shutil
import tomllib
from contextlib import ExitStack
from importlib.resources import files

from typer.testing import CliRunner

import catalog_sync
from catalog_sync.cli import app
from catalog_sync.sandbox import serve

SECTIONS = {"state", "connections", "jobs"}
EXPORT = {
    "platform": "shopify",
    "path": "products_export.csv",
    "currency": "EUR",
    "locale": "en-GB",
    "prices_include_tax": True,
}
_USUAL = {
    "connections": {
        "old": EXPORT,
        "new": {
            "platform": "shopware",
            "url": "https://shop.example.com",
            "client_id": "id",
            "client_secret": "secret",
        },
    },
    "jobs": {"move": {"source": "old", "target": "new", "tax_rate": 19}},
}
"""What a page that has no configuration of its own may count on."""
_RUN_ID = re.compile(r"\d{8}-\d{6}-[0-9a-f]{6}")


class Reader(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.config = folder, folder / "catalog-sync.toml"
        self.document = _USUAL
        self._shops = {}
        shutil.copy(files("catalog_sync.cli") / "demo_catalog.csv", folder / EXPORT["path"])

    def take(self, block):
        """TOML adds to the configuration. Python that starts with a file's name becomes that file."""
        if block.language == "toml" and SECTIONS & (given := tomllib.loads(block.text)).keys():
            self.document = _merged(self.document, given)
        elif block.language == "python" and (named := re.match(r"# (\w+\.py)\n", block.text)):
            (self.folder / named[1]).write_text(block.text)

    def run(self, arguments):
        """Any question gets a yes. A run's id stands for that of the last one that created products."""
        if arguments[0] == "init":
            self.config.unlink(missing_ok=True)
        else:
            save(self.config, self._on_sandboxes(arguments))
        typed = [self._last_to_create() if _RUN_ID.fullmatch(word) else word for word in arguments]
        result = CliRunner().invoke(app, typed, "y\n", catch_exceptions=False)
        if arguments[0] == "init" and self.config.exists():
            self.document = tomllib.loads(self.config.read_text())
        return result

    def _last_to_create(self):
        runs = json.loads(CliRunner().invoke(app, ["runs", "--json"]).stdout)["runs"]
        return next(run["run"] for run in runs if run["mode"] != "plan" and run["products"]["created"])

    def _on_sandboxes(self, arguments):
        """No address of the page is left in it, so nothing but a sandbox can be reached."""
        jobs = self.document["jobs"]
        if named := jobs.keys() & arguments:
            jobs = {name: jobs[name] for name in named}
        connections = {}
        for job in jobs.values():
            for name in (job["source"], job["target"]):
                table = self.document["connections"][name]
                is_source = name == job["source"]
                connections[name] = table if "path" in table else table | self._shop(name, table, is_source)
        local = {name: {k: v for k, v in job.items() if k != "dask_scheduler"} for name, job in jobs.items()}
        return {"connections": connections, "jobs": local}

    def _shop(self, name, table, is_source):
        place = name, table["platform"]
        if place not in self._shops:
            self._shops[place] = self.enter_context(serve(table["platform"])).connection
            if is_source:
                self._stock(name, self._shops[place])
        return self._shops[place]

    def _stock(self, name, connection):
        config, job = self.folder / f"stock-{name}.toml", _USUAL["jobs"]["move"] | {"country": "DE"}
        tables = {"connections": {"old": EXPORT, "new": connection}, "jobs": {"stock": job}}
        save(config, {"state": f"sqlite:///stock-{name}.db", **tables})
        assert catalog_sync.sync("stock", config=config).products.created


def save(file, document):
    file.write_text("".join(f"{key} = {_toml(value)}\n" for key, value in document.items()))


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value)


def _merged(document, given):
    """A table that names its platform or its source is whole. Any other adds to the one of its name."""
    merged = dict(document)
    for key, value in given.items():
        is_part = isinstance(value, dict) and key in merged and not value.keys() & {"platform", "source"}
        merged[key] = _merged(merged[key], value) if is_part else value
    return merged
