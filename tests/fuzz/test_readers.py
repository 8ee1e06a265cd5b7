"""Any input gives products or a clear refusal, and never a traceback.

Each round has a seed of its own, which a failure names. CATALOG_SYNC_FUZZ_ROUNDS sets how many rounds run.
"""

import os
from random import Random

import pytest

from catalog_sync.errors import CatalogSyncError
from catalog_sync.pipeline.files.convert import convert_file
from catalog_sync.pipeline.files.inspect import inspect_file
from catalog_sync.pipeline.files.options import FileOptions
from catalog_sync.report.files import render_conversion, render_inspection
from tests.files import FORMATS, SHOP
from tests.fuzz import damage
from tests.fuzz.samples import NAMES, sample

ROUNDS = int(os.environ.get("CATALOG_SYNC_FUZZ_ROUNDS", "16"))


def damaged(random, files):
    """Return the files, with one of them damaged or all of them in a damaged archive."""
    name = random.choice(sorted(files))
    if (chance := random.random()) < 0.08:
        return {"export.zip": damage.in_archive(random, files)}
    if name.endswith(".csv") and chance < 0.3:
        others = {each: files[each] for each in files if each != name}
        return others | {f"{name[:-4]}.xlsx": damage.in_workbook(random, files[name])}
    in_structure = damage.in_table if name.endswith(".csv") else damage.in_json
    return files | {name: (damage.in_bytes if chance > 0.85 else in_structure)(random, files[name])}


def saved(folder, files):
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder if len(files) > 1 else folder / min(files)


def go_through(path, to, out):
    """Inspect and convert, and return what a refusal said, if there was one."""
    try:
        found = inspect_file(path, FileOptions())
        assert list(render_inspection(found))
        done = convert_file(path, to, out, FileOptions(**SHOP), tax_rate="19", country="DE")
    except CatalogSyncError as refusal:
        return str(refusal)
    assert list(render_conversion(done))
    assert all(failure.reason for failure in (*found.failures, *done.failures))
    assert inspect_file(out, FileOptions()).failures == [], "what was written cannot be read"
    return None


@pytest.mark.parametrize("name", NAMES)
def test_sample_is_sound_before_it_is_damaged(tmp_path, name):
    assert go_through(saved(tmp_path / "in", sample(name)), "canonical", tmp_path / "out.jsonl") is None


@pytest.mark.parametrize("name", NAMES)
def test_damaged_input_gives_products_or_a_refusal(tmp_path, name):
    for number in range(ROUNDS):
        random = Random(f"{name} {number}")
        path, to = (
            saved(tmp_path / str(number), damaged(random, sample(name))),
            random.choice(sorted(FORMATS)),
        )
        try:
            refusal = go_through(path, to, tmp_path / FORMATS[to][1])
        except Exception as error:
            error.add_note(f"Round {number}: {path}, converted to {to}")
            raise
        assert refusal is None or len(refusal.split()) > 2, f"round {number}"
