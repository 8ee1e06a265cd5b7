import json
import subprocess
import sys

import pytest

from catalog_sync.canonical import read_catalog
from tests.flows.conftest import api, environment, with_api  # noqa: F401

pytestmark = pytest.mark.slow


@pytest.fixture
def python(with_api):  # noqa: F811
    def run(folder, *arguments, **variables):
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=folder, env=with_api | variables, capture_output=True, text=True)

    return run


@pytest.fixture
def runs_of(api):  # noqa: F811
    def ended(flow):
        query = {"flows": {"name": {"any_": [flow]}}, "sort": "START_TIME_DESC"}
        return [run for run in api.post("/flow_runs/filter", json=query).json() if run["start_time"]]

    return ended


def test_a_flow_of_ones_own_applies_only_the_plan_that_it_accepts(example, python, runs_of):
    folder = example("own_flow")

    refused = python(folder, "-c", "import nightly; nightly.nightly(most_new=1)")
    assert "The supplier has 2 new products" in refused.stderr
    assert not (folder / "shop.jsonl").exists()

    done = python(folder, "nightly.py")
    assert done.returncode == 0, done.stderr
    assert [product.label for product in read_catalog(folder / "shop.jsonl")] == ["MUG", "CUP"]
    assert [run["state_type"] for run in runs_of("nightly")] == ["COMPLETED", "FAILED"]


def test_a_process_worker_runs_the_deployed_sync(example, project, python, runs_of):
    def prefect(command, place, **variables):
        done = python(place, "-m", "prefect", *command.split(), **variables)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    folder, shop = example("work_pool"), project.connections["new"]
    secrets = {f"SHOPWARE_{key.upper()}": shop[key] for key in ("url", "client_id", "client_secret")}

    prefect("work-pool create catalog --type process", folder)
    prefect("--no-prompt deploy --all", folder)
    prefect("deployment run sync/move", folder)
    log = prefect("worker start --pool catalog --run-once", project.folder, CATALOG_FOLDER=folder, **secrets)

    runs = [run for run in runs_of("sync") if run["work_pool_name"] == "catalog"]
    assert {run["state_type"] for run in runs} == {"COMPLETED"}, log
    assert sorted(product.name["en-GB"] for product in project.products()) == ["Mug", "Shirt"]
    assert shop["client_secret"] not in json.dumps(runs)
