"""Whether two shops gave the same answer, apart from what must differ between any two."""

import json
import re

# Only whether these are set can be compared.
_VOLATILE = {
    "access_token",
    "createdAt",
    "updatedAt",
    "uploadedAt",
    "autoIncrement",
    "displayGroup",
    "url",
    "path",
}
# Bookkeeping, the storefront's state, and what only a real file can tell.
_IGNORED = {
    "extensions",
    "_uniqueIdentifier",
    "links",
    "cmsPageId",
    "cmsPageIdSwitched",
    "selected",
    "fileSize",
    "metaData",
}
_UNSERVED_ENTITIES = {"product_search_keyword"}
_ID = re.compile(r"[0-9a-f]{32}")


def essence(request, status, body, is_known):
    """The comparable part of a response. Ids that `is_known` rejects are a shop's own invention."""
    if status >= 400:
        return status, sorted(
            (error["code"], error.get("source", {}).get("pointer", "")) for error in body["errors"]
        )
    if body and "notFound" in body:
        body = {
            part: {
                name: _distinct(keys)
                for name, keys in dict(body[part]).items()
                if name not in _UNSERVED_ENTITIES
            }
            for part in ("data", "deleted", "notFound")
        }
    if isinstance(request, dict) and request.keys() & {"sort", "ids"} and body and "total" in body:
        return (
            status,
            _reduced(body | {"data": None}, is_known),
            [_reduced(row, is_known) for row in body["data"]],
        )
    return status, _reduced(body, is_known)


def _distinct(keys):
    return list({json.dumps(key, sort_keys=True): key for key in keys}.values())


def _reduced(value, is_known):
    if isinstance(value, str):
        return _ID.sub(lambda found: found[0] if is_known(found[0]) else "<id>", value)
    if isinstance(value, list):
        return sorted(
            (_reduced(item, is_known) for item in value), key=lambda item: json.dumps(item, sort_keys=True)
        )
    if not isinstance(value, dict):
        return value
    members = {
        _reduced(name, is_known): bool(member) if name in _VOLATILE else _reduced(member, is_known)
        for name, member in value.items()
        if name not in _IGNORED and not name.endswith("VersionId")
    }
    # Associations to orders, reviews and the like, which the sandbox lacks, are unset in the recordings.
    if "relationships" in members:
        members["relationships"] = {
            name: link for name, link in dict(members["relationships"]).items() if link and link["data"]
        }
    return {name: member for name, member in members.items() if member is not None} or []


def differences(real, ours, where=""):
    """One line for each place where two comparable forms disagree."""
    if isinstance(real, dict) and isinstance(ours, dict):
        for name in sorted(real.keys() | ours.keys()):
            yield from differences(real.get(name), ours.get(name), f"{where}/{name}")
    elif isinstance(real, list | tuple) and isinstance(ours, list | tuple) and len(real) == len(ours):
        for at, pair in enumerate(zip(real, ours, strict=True)):
            yield from differences(*pair, f"{where}/{at}")
    elif real != ours or isinstance(real, bool) != isinstance(ours, bool):
        yield f"{where}: the shop gave {real!r:.200}, the sandbox {ours!r:.200}"
