"""How the Shopware versions differ. Differences in fields are in `entities`."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Release:
    line: str
    number: str
    max_limit: int | None = 500
    refuses_empty_ids: bool = True
    refuses_unresolved_ids: bool = True
    crashes_on_missing_owned_row: bool = False
    keeps_html5: bool = True
    indexes_available_stock: bool = False
    headless_seo_urls: bool = False
    stamps_media_urls: bool = True
    duplicate_file_status: int = 400
    lumps_upload_errors: bool = False
    has_excludes: bool = False
    has_direct_uploads: bool = False
    checks_seo_paths: bool = False


_DEFAULT = Release("6.6", "6.6.7.1")
_RELEASES = (
    Release(
        "6.5",
        "6.5.7.3",
        max_limit=None,
        refuses_empty_ids=False,
        refuses_unresolved_ids=False,
        crashes_on_missing_owned_row=True,
        keeps_html5=False,
        indexes_available_stock=True,
        headless_seo_urls=True,
        stamps_media_urls=False,
        duplicate_file_status=409,
        lumps_upload_errors=True,
    ),
    _DEFAULT,
    replace(
        _DEFAULT,
        line="6.7",
        number="6.7.10.1",
        has_excludes=True,
        has_direct_uploads=True,
        checks_seo_paths=True,
    ),
)


def find_release(line: str | None) -> Release:
    if line is None:
        return _DEFAULT
    for release in _RELEASES:
        if release.line == line:
            return release
    lines = ", ".join(release.line for release in _RELEASES)
    raise ValueError(f'The Shopware sandbox has no version "{line}". Choose from: {lines}.')
