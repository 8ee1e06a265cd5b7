import signal
import subprocess
from contextlib import contextmanager

import httpx
import pytest

from tests.builders import shirt, simple
from tests.chain import chain
from tests.flows.processes import COMMAND, eventually, free_port

pytestmark = pytest.mark.slow


@contextmanager
def served(project, environment, *flags):
    log = project.folder / "serve.log"
    with (
        log.open("w") as output,
        subprocess.Popen(
            [*COMMAND, "serve", *flags], cwd=project.folder, env=environment, stderr=output
        ) as process,
    ):

        def wait_until(look):
            eventually(lambda: process.poll() is not None or look())
            assert process.poll() is None, log.read_text()

        try:
            yield wait_until
        finally:
            process.send_signal(signal.SIGTERM)
            status = process.wait(120)
    assert status == 0, log.read_text()


def follow(shops, wait_until):
    wait_until(lambda: shops.shown("MUG") and shops.shown("SHIRT-M"))
    shops.stock(simple("MUG", "9.00"), shirt("S", "L"))
    wait_until(lambda: shops.prices("MUG") == {"EUR": "9.00"} and shops.variant("SHIRT-M") is None)


@pytest.mark.parametrize(("source", "target"), [("shopware", "commercetools"), ("commercetools", "shopify")])
def test_a_schedule_picks_up_a_changed_price_and_a_deleted_variant(source, target, tmp_path, with_api, api):
    with chain(tmp_path, source, target) as shops:
        shops.stock(simple("MUG"), shirt("S", "M", "L"))
        shops.configure(schedule="10s")
        with served(shops, with_api) as wait_until:
            follow(shops, wait_until)
    deployment = api.get("/deployments/name/sync/move").json()
    assert deployment["paused"] or not any(each["active"] for each in deployment["schedules"])


def test_without_an_api_it_starts_a_server_and_takes_it_down(tmp_path, environment):
    port, own = free_port(), {name: value for name, value in environment.items() if name != "PREFECT_HOME"}
    with chain(tmp_path, "shopify", "shopware") as shops:
        shops.stock(simple("MUG"), shirt("S", "M", "L"))
        shops.configure(schedule="10s")
        with served(shops, own | {"HOME": str(tmp_path)}, "--port", str(port)) as wait_until:
            follow(shops, wait_until)
    with pytest.raises(httpx.ConnectError):
        httpx.get(f"http://127.0.0.1:{port}/api/health", trust_env=False)
