"""The conformance suite for targets. Importing this package imports pytest."""

import pytest

# pytest shows the values in a failed assertion only in test modules, and in those that it is told of.
pytest.register_assert_rewrite("catalog_sync.testing.conformance", "catalog_sync.testing.project")

from catalog_sync.testing.conformance import TargetConformance  # noqa: E402

__all__ = ["TargetConformance"]
