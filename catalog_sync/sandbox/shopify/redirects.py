"""URL redirects."""

import re

from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import reject, reject_any, too_long
from catalog_sync.sandbox.shopify.records import Json, Redirect
from catalog_sync.sandbox.shopify.search import Search
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

_SEARCH = Search(
    Redirect,
    {"": lambda r: [r.path, r.target], "path": lambda r: [r.path], "target": lambda r: [r.target]},
    {"path": lambda shop, path: [shop.redirects.get(path.lower())]},
)

resolvers.lookups(urlRedirect=Redirect)
resolvers.queries(urlRedirects=_SEARCH.page)


def follow(shop: Shop, old: str, new: str) -> None:
    """Keeps an address alive after a page has moved."""
    for path in (old, new):
        if path in shop.redirects:
            shop.remove(shop.redirects.pop(path))
    shop.redirects[old] = shop.add(Redirect(path=old, target=new))


@resolvers.mutation("urlRedirectCreate")
def _create(call: Call) -> Json:
    return _save(call, Redirect(path="", target=""), "CREATE_FAILED")


@resolvers.mutation("urlRedirectUpdate")
def _update(call: Call) -> Json:
    return _save(call, _existing(call), "UPDATE_FAILED")


@resolvers.mutation("urlRedirectDelete")
def _delete(call: Call) -> Json:
    redirect = _existing(call)
    call.shop.remove(call.shop.redirects.pop(redirect.path))
    return {"deletedUrlRedirectId": redirect.id}


def _existing(call: Call) -> Redirect:
    return call.shop.find(Redirect, call.args["id"]) or reject(["id"], "No such redirect.", "DOES_NOT_EXIST")


def _path(text: str) -> str:
    return "/" + re.sub(r"^https?://[^/]*", "", text.strip().lower()).strip("/")


def _save(call: Call, redirect: Redirect, code: str) -> Json:
    shop, values = call.shop, call.args["urlRedirect"]
    path = _path(values.get("path", redirect.path) or "")
    target = (values.get("target", redirect.target) or "").strip()
    at_path, at_target = ["urlRedirect", "path"], ["urlRedirect", "target"]
    reject_any([*too_long(at_path, path, code, 1024), *too_long(at_target, target, code)])
    if path == "/":
        reject(at_path, "The path is blank.", code)
    if shop.redirects.get(path, redirect) is not redirect:
        reject(at_path, "The path has a redirect already.", code)
    if not target:
        reject(at_target, "The target is blank.", code)
    if target.startswith("/") and (_path(target) == path or _path(target) in shop.redirects):
        reject(at_target, "The target is itself redirected.", code)
    shop.redirects.pop(redirect.path, None)
    redirect.path, redirect.target = path, target
    shop.redirects[path] = redirect if redirect.number else shop.add(redirect)
    return {"urlRedirect": redirect}
