"""Everything that catalog-sync raises on purpose.

CatalogSyncError
├── InputError          a file or an argument is wrong
│   ├── ConfigError     the configuration is wrong
│   └── AccessError     a shop refused the credentials, or they lack a right
├── ShopError           a shop was unreachable, or answered in a way that makes no sense
│   └── OutcomeUnknown  a write was sent, and may or may not have taken effect
├── GuardError          a run looked destructive and was stopped before any write
└── Refusal             one product cannot go on; the others can
"""


class CatalogSyncError(Exception):
    """The message is written for the user: where, what, and what to do."""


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


class GuardError(CatalogSyncError):
    pass


class Refusal(CatalogSyncError):
    pass
