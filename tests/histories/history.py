"""One history: a shop, its sources and jobs, and the steps that run those jobs and judge the result."""

import json
from collections import Counter
from contextlib import ExitStack
from copy import deepcopy
from dataclasses import replace

import catalog_sync
from tests.histories import checks
from tests.histories.catalog import Product, Variant, by_sku
from tests.histories.edits import Edits, need, step
from tests.histories.feeds import Feed
from tests.histories.loads import Load
from tests.histories.model import GROUPS, MERCHANT, Fault, Job, Model, refusal
from tests.histories.shops import SHOPS
from tests.histories.sources import FILES
from tests.histories.world import World

_WITHOUT_STOCK = tuple(group for group in GROUPS if group != "stock")
_DEFAULTS = {"full": False, "guarded": False, "same_ids": False, "owns_stock": True, "on_missing": "archive"}
_GUARDS = f"guards = {{ small_catalog = 0, removed_percent = {checks.REMOVED_PERCENT} }}"


class History(Edits):
    """The job "main" goes from "source" to "shop". `second` adds another:

    - "supplier" brings products into the same shop from a second file;
    - "warehouse" brings only stock, from a file of its own;
    - "prices" brings only prices, from the same source;
    - "back" takes only stock from the shop to the source;
    - "mirror" takes everything from the shop to the source.
    """

    def __init__(self, shop, source, *, second=None, owns_stock=True, **policies):
        self.setup = (shop, source), {"second": second, "owns_stock": owns_stock, **policies}
        self.steps, self.runs, self.ending = [], Counter(), []
        self.model, self.known_skus, self.deleted, self.seen = Model(), set(), {}, {}
        self.model.has_mirror = second == "mirror"
        self.edited_since_the_run, self._last_run = set(), None
        fields = GROUPS if owns_stock else _WITHOUT_STOCK
        self.jobs = {"main": Job("source", "shop", fields, **policies)}
        others = {
            "supplier": Job("supplier", "shop", fields, **policies),
            "warehouse": Job("warehouse", "shop", ("stock",)),
            "prices": Job("source", "shop", ("prices",)),
            "back": Job("shop", "source", ("stock",)),
            "mirror": Job("shop", "source", **policies),
        }
        self.jobs |= {second: others[second]} if second else {}
        self._kinds = {"shop": shop, "source": source}
        if second in ("supplier", "warehouse"):
            self._kinds[second] = "jsonl" if source == "jsonl" else "csv"

    def __enter__(self):
        with ExitStack() as stack:
            self.world = stack.enter_context(World())
            self.places = {name: self._open(name, kind) for name, kind in self._kinds.items()}
            if self._kinds["source"] == self._kinds["shop"]:
                # Shopify has no rates, but between two of its shops "taxable" is the source's word.
                self.places["source"].states_tax = True
            self._config = self.world.folder / "catalog-sync.toml"
            self._config.write_text(self._configuration(), "utf-8")
            self._resources = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._resources.close()

    def __str__(self):
        calls = [f"    h.{name}({_arguments(args, options)})" for name, args, options in self.steps]
        return "\n".join([f"with History({_arguments(*self.setup)}) as h:", *calls])

    @step
    def sync(self, job="main", *, full=False, guarded=False, killed_at=None):
        """Plan a job, run it and run it again. With `killed_at`, a run that is killed comes first."""
        need(job in self.jobs and job != "mirror")
        self._sync(job, full=full, guarded=guarded, killed_at=killed_at)

    @step
    def kill(self, job, writes, moments):
        """Kill a run, and leave it to a later one to finish."""
        need(job in self.jobs and self.jobs[job].creates and job != "mirror")
        settings = self.jobs[job]
        wanted, before = self.read(settings.source), self.read("shop")
        need(not wanted or not all(each.lacks_a_price for each in wanted))
        outcome = Load(self.model, settings, None, None, wanted, before, before, None)
        # Nothing in the shop would show whether the run got as far as adopting the merchant's product.
        adoptable = (
            each for each in before if each.id not in outcome.links.homes and each not in outcome.theirs
        )
        need(not any(self.model.owner(each) == MERCHANT for each in adoptable))
        self.model.note_counts(before)
        self._kill(job, writes, moments, full=False)
        checks.require_untouched(outcome.theirs, self.read("shop"))
        self.model.note_arrivals(settings.source, before, self.read("shop"))
        self.model.interrupted.setdefault(settings.source, []).append(wanted)
        self._last_run = None

    @step
    def lose_state(self):
        need("bring_rival" not in self._kinds_of_steps)
        self.world.lose_state()
        self.model.links.clear()
        self._last_run = None

    @step
    def hand_over_stock(self):
        """Take `stock` out of the jobs that create products, as after a migration."""
        self.jobs |= {
            name: replace(job, fields=_WITHOUT_STOCK) for name, job in self.jobs.items() if job.creates
        }
        self._config.write_text(self._configuration(), "utf-8")
        self._last_run = None

    @step
    def bring_rival(self, handle, sku):
        """Let the supplier offer a SKU that the source has put in the shop.

        Only the state says whose it is, so no history has both this step and a lost state.
        """
        need("lose_state" not in self._kinds_of_steps and not self.model.interrupted)
        need(self.model.owner(self._find("shop", sku)[0]) == "source")
        self._create("supplier", Product(handle, f"Another {handle}", (Variant(sku, "grey", 14, 2),)))

    @step
    def roll_back(self):
        """Roll back the last run, which must bring back what was on sale before it."""
        need(self._last_run)
        (run, job, outcome, model), self._last_run = self._last_run, None
        current = self.read(job.target)
        edited = {id_ for place, id_ in self.edited_since_the_run if place == job.target}
        plan, _ = self._call("rollback", run, dry_run=True)
        summary, _ = self._call("rollback", run)
        after = self.read(job.target)
        touched = [each for each in (*outcome.before, *outcome.after, *current) if each.id in edited]
        skus = {sku for each in touched for sku in each.skus}
        exempt = edited | {each.id for each in (*outcome.before, *current, *after) if each.skus & skus}
        checks.require_untouched([each for each in current if each in outcome.theirs], after)
        checks.require_sound_skus(after, self.known_skus)
        if summary.failures and not edited:
            raise Fault("the rollback failed", f"{summary.failures[0].product}: {summary.failures[0].reason}")
        if not summary.failures:
            checks.require_predicted(plan, summary)
            old, new = ([each for each in side if each.id not in exempt] for side in (outcome.before, after))
            checks.require_same_offers("rollback", old, new)
        if job.target == "shop":
            self.model.note_arrivals(job.source, current, after)
            self.model.edits |= model.edits
            self.model.links_of(job.source).products |= model.links_of(job.source).products
            self.model.unnoticed |= model.unnoticed

    @step
    def settle(self, first):
        """Run two opposite jobs in turn, beginning with that of the side that was edited."""
        need("mirror" in self.jobs and not any(each.lacks_a_price for each in self.read("source")))
        need(first == "main" or not any(place == "source" for place, _ in self.edited_since_the_run))
        need(first == "main" or self._last_run)
        # Without the state, what has left the source cannot be told from what is new in the shop.
        has_strays = by_sku(self.read("shop")).keys() - by_sku(self.read("source")).keys()
        need(not (has_strays and "lose_state" in self._kinds_of_steps))
        if first == "main":
            self._sync("main", full=True)
        # That run has been judged, and may have left an edit in the shop for the other job to carry.
        expected = self.read("shop")
        for job in ("mirror", "main", "mirror", "main"):
            summary, writes = self._call("sync", job, force=True)
            for failure in summary.failures:
                raise refusal(f"{failure.product} in {job}", failure.reason)
        if writes:
            raise Fault("opposite jobs do not come to rest", [each.details for each in summary.changes])
        for place in ("source", "shop"):
            checks.require_sound_skus(self.read(place), self.known_skus)
            checks.require_same_offers("opposite jobs", expected, self.read(place))
        self._last_run = None

    def _sync(self, name, *, full, guarded=False, killed_at=None):
        job, options = self.jobs[name], {"full": full, "force": not guarded}
        wanted, before = self.read(job.source), self.read(job.target)
        # A CSV in which no product can be read ends the run, with an error that says so.
        need(self.places[job.source].has_ids or not wanted or not all(each.lacks_a_price for each in wanted))
        if killed_at:
            self._kill(name, *killed_at, full=full)
            options["force"], guarded = True, False
        plan, writes = self._call("plan", name, **options)
        if writes:
            raise Fault("a plan wrote", f"{writes} requests")
        summary, writes = self._call("sync", name, **options)
        after = self.read(job.target)
        kind, model = Load if job.creates else Feed, self.model if job.target == "shop" else Model()
        outcome = kind(
            model, job, self.places[job.source], self.places[job.target], wanted, before, after, summary
        )
        ours = [product for product in before if product not in outcome.theirs]
        if isinstance(plan, str) or isinstance(summary, str):
            if writes or type(plan) is not type(summary):
                raise Fault(
                    "the plan was wrong", f"a guard stopped only one of the two, after {writes} writes"
                )
            if job.creates:
                checks.require_alarm(ours, wanted, summary)
            return
        checks.require_untouched(outcome.theirs, after)
        outcome.check()
        checks.require_sound_skus(after, self.known_skus)
        checks.require_predicted(plan, summary)
        if guarded:
            remembered = [product for product in ours if product.id in outcome.links.homes]
            checks.require_no_alarm(ours if remembered == ours else [], after)
        checks.require_silent(*self._call("sync", name, force=True))
        is_whole = not killed_at and job.source not in model.interrupted
        self._last_run = (summary.run, job, outcome, deepcopy(model)) if writes and is_whole else None
        self.edited_since_the_run.clear()
        model.note_arrivals(job.source, before, after)
        model.note_counts(before)
        outcome.remember()

    def _kill(self, job, writes, moments, *, full):
        with self.world.killing(writes, moments):
            self._call("sync", job, full=full, force=True)
            self.runs["killed"] -= 1
        self.runs["killed"] += 1
        self.model.has_killed_run = True

    def _call(self, command, name, **options):
        """Return a run's summary, or the words of the guard that stopped it, and the writes that it sent."""
        self.runs[command] += 1
        self.world.wait()
        writes = self.world.writes
        try:
            summary = getattr(catalog_sync, command)(name, config=self._config, **options)
        except catalog_sync.GuardError as error:
            if options.get("force", True):
                raise Fault("a forced run was stopped", error) from error
            summary = str(error)
        except Exception as error:
            raise Fault(f"the run ended with {type(error).__name__}", error) from error
        finally:
            if self.world.writes > writes:
                self.seen.clear()
        return summary, self.world.writes - writes

    @property
    def _kinds_of_steps(self):
        return {name for name, _, _ in self.steps}

    def _open(self, name, kind):
        if kind in FILES:
            return FILES[kind](self.world.folder / f"{name}.{kind}")
        return SHOPS[kind](*self.world.open_shop(kind))

    def _configuration(self):
        def table(name, values):
            return [f"[{name}]", *(f"{key} = {json.dumps(value)}" for key, value in values.items())]

        lines = ['state = "sqlite:///state.db"']
        for name, place in self.places.items():
            lines += table(f"connections.{name}", place.connection)
        for name, job in self.jobs.items():
            lines += [*table(f"jobs.{name}", vars(job) | {"tax_rate": 19, "country": "DE"}), _GUARDS]
        return "\n".join(lines)


def _arguments(args, options):
    stated = [f"{key}={value!r}" for key, value in options.items() if value != _DEFAULTS.get(key)]
    return ", ".join([*map(repr, args), *stated]).replace("'", '"')
