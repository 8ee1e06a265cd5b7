"""Everything that catalog-sync raises on purpose.

CatalogSyncError
├── InputError          a file or an argument is wrong
│   ├── ConfigError     the configuration is wrong
│   └── AccessError     a shop refused the credentials, or they lack a right
├── ShopError           a shop was unreachable, or answered in a way that makes no sense
│   └── OutcomeUnknown  a write was sent, and may or may not have taken effect
├── StateError          the state database failed during a run
├── GuardError          a run was stopped before any write: it looked destructive, or the target was busy
├── Interrupted         a run was asked to stop, and did so at a safe point
├── ProductsFailed      a flow ran to its end, and some products failed
└── Refusal             one product cannot go on; the others can
"""


class CatalogSyncError(Exception):
    """The message is written for the user: where, what, and what to do."""

    run: str | None = None
    """The run that this ended, if one had started."""


class InputError(CatalogSyncError):
    pass


class ConfigError(InputError):
    pass


class AccessError(InputError):
    pass


class ShopError(CatalogSyncError):
    pass


class OutcomeUnknown(ShopError):
    pass


class StateError(CatalogSyncError):
    pass


class GuardError(CatalogSyncError):
    pass


class Interrupted(CatalogSyncError):
    pass


class ProductsFailed(CatalogSyncError):
    pass


class Refusal(CatalogSyncError):
    pass
