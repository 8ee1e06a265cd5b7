import os
import shutil

import pytest

from tests.report.browser import launch


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if executable is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("Chromium is not installed")
    with launch(executable, tmp_path_factory.mktemp("chromium")) as launched:
        yield launched
