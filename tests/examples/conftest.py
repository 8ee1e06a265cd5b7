import shutil
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def example(tmp_path):
    """Copies the example of that name, since runs leave files."""
    return lambda name: shutil.copytree(EXAMPLES / name, tmp_path / name)
