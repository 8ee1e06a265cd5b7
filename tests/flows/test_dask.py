import pytest

from tests.builders import category, simple
from tests.chain import PLATFORMS
from tests.flows.processes import run
from tests.flows.records import last_flow_run, task_runs
from tests.postgres import needs_postgres
from tests.resilience.story import shop


@needs_postgres
@pytest.mark.parametrize("platform", PLATFORMS)
def test_two_dask_workers_share_a_run(platform, tmp_path, with_api, api):
    with shop(platform, tmp_path / "shop") as project:
        project.put(
            *(simple(f"MUG-{n}", categories=(category("Cups", f"Kind {n % 3}"),)) for n in range(250))
        )
        project.configure(workers=2, country="DE")

        status, summary = run(project, with_api, "sync", "move")

        assert (status, summary["products"]["created"]) == (0, 250), summary["failures"] or summary
        products = project.products()
        assert (len(products), len({product.categories[0].key for product in products})) == (250, 3)
        project.assert_settled(country="DE")
    names = [task["name"] for task in task_runs(api, last_flow_run(api), expected=12)]
    assert sum(name.startswith("load and verify") for name in names) == 3
