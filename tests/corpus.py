"""Third-party catalogs, recordings and schemas, read in place from CATALOG_SYNC_CORPUS."""

import os
from pathlib import Path

import pytest

ROOT = Path(os.environ.get("CATALOG_SYNC_CORPUS") or Path(__file__).parents[2] / "shared").resolve()


def corpus(relative):
    """The path of a corpus file. Call it inside a test or fixture: without the corpus, that test skips."""
    path = ROOT / relative
    if not path.exists():
        reason = f"{path} is missing; set CATALOG_SYNC_CORPUS to the folder that holds data/ and specs/"
        if os.environ.get("CI", "").lower() == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return path
