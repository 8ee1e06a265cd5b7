import gc

import pytest

from catalog_sync.collector import collecting_seldom


@pytest.mark.parametrize(("own", "during"), [(700, 50_000), (0, 0), (90_000, 90_000)])
def test_a_program_keeps_its_own_threshold(own, during):
    usual = gc.get_threshold()
    gc.set_threshold(own)
    try:
        with collecting_seldom():
            assert gc.get_threshold()[0] == during
        assert gc.get_threshold()[0] == own
    finally:
        gc.set_threshold(*usual)
