import pytest

from tests.corpus import corpus
from tests.sandbox.shopware.likeness import differences
from tests.sandbox.shopware.replay import open_replay

RECORDED = "data/shopware/recorded"
# Every exchange is replayed; none is left out.
EXCHANGES = {"6.5.7.3": 240, "6.6.7.1": 242}


def test_every_recorded_version_is_replayed():
    assert {folder.name for folder in corpus(RECORDED).iterdir() if folder.is_dir()} == EXCHANGES.keys()


@pytest.mark.parametrize("version", EXCHANGES)
def test_sandbox_answers_as_the_recorded_shop_did(version, clock):
    with open_replay(corpus(f"{RECORDED}/{version}"), clock) as replay:
        found = [
            f"{step} {exchange['note']}: {difference}"
            for step, exchange in replay.recorded.items()
            for difference in differences(*replay.run(step))
        ]
    assert not found, "\n".join(found)
    assert len(replay.recorded) == EXCHANGES[version]
