"""What Prefect's server has on record."""

from tests.flows.processes import eventually


def last_flow_run(api):
    return api.post("/flow_runs/filter", json={"sort": "START_TIME_DESC", "limit": 1}).json()[0]


def task_runs(api, flow_run, expected):
    """The server records them from events, a moment after they ran."""
    of_run = {"flow_runs": {"id": {"any_": [flow_run["id"]]}}}
    return eventually(
        lambda: len(found := api.post("/task_runs/filter", json=of_run).json()) >= expected and found
    )
