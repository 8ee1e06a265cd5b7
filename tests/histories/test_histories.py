"""A few seeded histories on each platform. `python -m tests.histories` takes as many as you like."""

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.histories.machine import RULES_IN_A_HISTORY, Shopkeeping
from tests.histories.model import Fault
from tests.histories.shops import SHOPS
from tests.histories.shrinking import tell

# Hypothesis would shrink for minutes. Leaving out steps takes seconds, and gives a program to replay.
QUICK = settings(
    max_examples=10,
    stateful_step_count=RULES_IN_A_HISTORY + 1,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
    report_multiple_bugs=False,
)


@pytest.mark.parametrize("platform", SHOPS)
def test_the_guarantees_hold_through_everyday_changes(platform):
    machines = []

    def start():
        machines.append(Shopkeeping(platform))
        return machines[-1]

    try:
        run_state_machine_as_test(start, settings=QUICK)
    except Fault as fault:
        fault.add_note(tell(machines[-1].history, fault))
        raise
