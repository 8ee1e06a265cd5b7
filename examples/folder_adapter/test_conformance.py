from pathlib import Path

import pytest

from catalog_sync.testing import TargetConformance


class TestFolder(TargetConformance):
    @pytest.fixture
    def connection(self, tmp_path: Path) -> dict[str, object]:
        (tmp_path / "shop").mkdir()
        return {
            "platform": "folder",
            "path": tmp_path / "shop",
            "locales": ["en-GB", "de-DE"],
            "currencies": ["EUR", "USD", "CHF"],
        }
