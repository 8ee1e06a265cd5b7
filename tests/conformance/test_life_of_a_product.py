import pytest

from catalog_sync.testing import TargetConformance


class TestTarget(TargetConformance):
    @pytest.fixture
    def project(self, any_project):
        """On each sandbox and each real shop that is named, with its state on PostgreSQL if that is."""
        return any_project
