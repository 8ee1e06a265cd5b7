"""Tokens and privileges."""

import json
import math
import secrets
import time
from collections.abc import Iterable
from dataclasses import dataclass

from catalog_sync.sandbox.shopware.errors import ApiError, refusal
from catalog_sync.sandbox.shopware.schema import Row
from catalog_sync.sandbox.shopware.shop import Context, Shop

CLIENT_ID = "SWIASANDBOX"
CLIENT_SECRET = "sandbox-secret"


@dataclass(frozen=True)
class _Grant:
    integration: str
    expiry: float


class Tokens:
    def __init__(self, shop: Shop, lifetime: float) -> None:
        self._store, self._lifetime = shop.store, lifetime
        self._grants: dict[str, _Grant] = {}

    def issue(self, form: Row) -> Row:
        if form.get("grant_type") != "client_credentials":
            raise _denial(400, "2", "Unsupported grant type", "The grant type must be client_credentials.")
        if not isinstance(form.get("client_id"), str):
            raise _denial(400, "3", "Invalid request", "The client_id parameter is missing.")
        for integration in self._store["integration"].where("accessKey", form["client_id"]):
            if integration["secretAccessKey"] == form.get("client_secret"):
                token = ".".join(secrets.token_urlsafe(12) for _ in range(3))
                self._grants[token] = _Grant(integration["id"], time.monotonic() + self._lifetime)
                return {
                    "token_type": "Bearer",
                    "expires_in": math.ceil(self._lifetime),
                    "access_token": token,
                }
        raise _denial(401, "4", "Client authentication failed", None)

    def privileges(self, authorization: str | None) -> frozenset[str] | None:
        """None stands for all of them."""
        if authorization is None:
            raise _denial(401, "9", "Access denied", "The Authorization header is missing.")
        grant = self._grants.get(authorization.removeprefix("Bearer").strip())
        integration = self._store["integration"].rows.get(grant.integration) if grant else None
        if grant is None or integration is None or grant.expiry <= time.monotonic():
            raise _denial(401, "9", "Access denied", "The access token is unknown or has expired.")
        if integration.get("admin"):
            return None
        links = self._store["integration_role"].where("integrationId", integration["id"])
        roles = [self._store["acl_role"].rows[link["aclRoleId"]] for link in links]
        return frozenset(str(privilege) for role in roles for privilege in role["privileges"])


def require(context: Context, needed: Iterable[str]) -> None:
    if missing := _missing(context, needed):
        raise _forbidden(missing)


def require_to_read(context: Context, entity: str, reached: Iterable[str]) -> None:
    """`reached` are the entities that the criteria load, or name in a field's path."""
    own = f"{entity}:read"
    missing = _missing(context, dict.fromkeys([own, *(f"{name}:read" for name in reached)]))
    if own in missing and len(missing) > 1:
        # Shopware notes the entity's own privilege twice. Dropping one leaves a gap, which JSON shows.
        raise _forbidden({"0": own, **{str(at): name for at, name in enumerate(missing[1:], 2)}})
    require(context, missing)


def _missing(context: Context, needed: Iterable[str]) -> list[str]:
    granted = context.privileges
    return [] if granted is None else [privilege for privilege in needed if privilege not in granted]


def _forbidden(missing: list[str] | dict[str, str]) -> ApiError:
    detail = json.dumps({"message": "Missing privilege", "missingPrivileges": missing}, separators=(",", ":"))
    return refusal(403, "FRAMEWORK__MISSING_PRIVILEGE_ERROR", detail)


def _denial(status: int, code: str, title: str, detail: str | None) -> ApiError:
    return ApiError({"code": code, "status": str(status), "title": title, "detail": detail})
