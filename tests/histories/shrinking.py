"""Shorten a history that failed, and tell it so that a person can follow and replay it."""

from contextlib import suppress

from tests.histories.catalog import Impossible
from tests.histories.history import History
from tests.histories.model import Fault


def shrink(history, fault):
    """Leave out every step and option without which the same kind of fault still occurs."""
    position = len(history.steps) - 1
    while position >= 0:
        steps = history.steps
        name, args, options = steps[position]
        simpler = [[], *([[(name, args, {})]] if any(options.values()) else [])]
        for replacement in simpler[position == len(steps) - 1 :]:
            shorter, found = replay(history.setup, [*steps[:position], *replacement, *steps[position + 1 :]])
            if found and found.kind == fault.kind:
                history, fault = shorter, found
                break
        position = min(position, len(history.steps)) - 1
    return history, fault


def replay(setup, steps):
    """Return the history as far as it got, and its fault if it has one."""
    with History(*setup[0], **setup[1]) as history:
        try:
            for name, args, options in steps:
                with suppress(Impossible):
                    getattr(history, name)(*args, **options)
        except Fault as fault:
            history.ending = [
                f"# {place}: {each}" for place in history.places for each in history.read(place)
            ]
            return history, fault
    return history, None


def tell(history, fault):
    """Return the shortened history as a program, followed by its fault and by how things stood then."""
    again, found = replay(history.setup, history.steps)
    history, fault = shrink(again, found) if found else (history, fault)
    program = ["from tests.histories.history import History", str(history)]
    return "\n".join([*program, f"# {fault}", *history.ending])
