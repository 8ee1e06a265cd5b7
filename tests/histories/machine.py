"""The state machine. Each rule makes a few changes and ends in a run, around which everything is checked."""

from contextlib import ExitStack, suppress
from functools import wraps

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from tests.histories.catalog import Impossible
from tests.histories.choices import Chooser, choose_setup

RULES_IN_A_HISTORY = 3
_RANDOM = st.randoms(use_true_random=False, note_method_calls=False)


def _where_possible(steps):
    """End a rule at a step that does not apply, such as a rollback when no run has written."""

    @wraps(steps)
    def attempt(self, random):
        with suppress(Impossible):
            steps(self, random)

    return attempt


class Shopkeeping(RuleBasedStateMachine):
    def __init__(self, platform):
        super().__init__()
        self.platform, self.history, self._resources = platform, None, ExitStack()

    @initialize(random=_RANDOM)
    def open_the_shop(self, random):
        self.history = self._resources.enter_context(choose_setup(self.platform, random))
        self.choose = Chooser(self.history)
        self._change(random, source=0, shop=0)
        self.choose.stock_up()
        if random.randrange(4) == 3:
            self.choose.edit_shop()
        self.history.sync("main", killed_at=self.choose.moment() if random.randrange(8) == 7 else None)
        jobs = self.history.jobs
        has_a_keeper = "warehouse" in jobs or "back" in jobs
        if (
            "stock" in jobs["main"].fields
            and "mirror" not in jobs
            and (has_a_keeper or random.randrange(5) < 2)
        ):
            self.history.hand_over_stock()

    @rule(random=_RANDOM)
    @_where_possible
    def change_the_source(self, random):
        self._change(random, source=random.choice([1, 2, 2, 3]), shop=random.choice([0, 1]))
        self._sync(random)

    @rule(random=_RANDOM)
    @_where_possible
    def work_in_the_shop(self, random):
        self._change(random, source=random.choice([0, 1]), shop=random.choice([1, 2]))
        self._sync(random)

    @rule(random=_RANDOM)
    @_where_possible
    def blunder(self, random):
        self._change(random, source=0, shop=0)
        self.choose.blunder()
        self.history.sync("main", guarded=True)

    @rule(random=_RANDOM)
    @_where_possible
    def kill_a_run(self, random):
        self._change(random, source=random.choice([1, 2]), shop=random.choice([0, 1]))
        if random.choice([True, True, False]):
            self.history.sync(self.choose.job(), killed_at=self.choose.moment())
        else:
            self.history.kill("main", *self.choose.moment())
            self._change(random, source=1, shop=0)
            self.history.sync("main")

    @rule(random=_RANDOM)
    @_where_possible
    def lose_the_state(self, random):
        self._change(random, source=random.choice([0, 1, 2]), shop=random.choice([0, 1]))
        with suppress(Impossible):
            self.history.lose_state()
        self._sync(random)

    @rule(random=_RANDOM)
    @_where_possible
    def roll_back(self, random):
        self._change(random, source=random.choice([1, 2]), shop=0)
        self.history.sync(self.choose.job())
        self._change(random, source=0, shop=random.choice([0, 0, 1]))
        self.history.roll_back()

    @precondition(lambda self: len(self.history.jobs) > 1)
    @rule(random=_RANDOM)
    @_where_possible
    def run_the_second_job(self, random):
        history, (_, second) = self.history, self.history.jobs
        if second == "mirror":
            first = random.choice(["main", "main", "mirror"])
            self._change(random, source=first == "main", shop=first == "mirror")
            history.settle(first)
            return
        self._change(random, source=random.choice([0, 1]), shop=random.choice([0, 1]))
        with suppress(Impossible):
            if second == "warehouse":
                self.choose.count_the_warehouse()
            elif second == "supplier" and random.randrange(3) == 2:
                self.choose.bring_rival()
        history.sync(second, full=random.choice([False, True]))

    def teardown(self):
        self._resources.close()

    def _change(self, random, *, source, shop):
        self.choose.random = random
        for _ in range(shop):
            self.choose.edit_shop()
        for _ in range(source):
            self.choose.edit_source()

    def _sync(self, random):
        job = "supplier" if "supplier" in self.history.jobs and random.randrange(3) == 2 else "main"
        self.history.sync(job, full=random.randrange(4) == 3, guarded=random.randrange(5) == 4)


def walk(machine, random):
    """Take the machine through one history without Hypothesis, so that a seed alone names it."""
    rules = [machine.change_the_source] * 5 + [machine.kill_a_run] * 2 + [machine.roll_back] * 2
    rules += [machine.work_in_the_shop, machine.work_in_the_shop, machine.blunder, machine.lose_the_state]
    try:
        machine.open_the_shop(random)
        rules += [machine.run_the_second_job] * 7 * (len(machine.history.jobs) > 1)
        for _ in range(RULES_IN_A_HISTORY):
            random.choice(rules)(random)
    finally:
        machine.teardown()
