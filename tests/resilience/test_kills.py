import pytest

from tests.chain import PLATFORMS
from tests.resilience.kills import kill_and_recover


@pytest.mark.slow
@pytest.mark.parametrize("platform", PLATFORMS)
def test_after_a_kill_the_next_run_ends_as_a_clean_one(platform, tmp_path):
    assert kill_and_recover(platform, range(4), tmp_path) >= 3
