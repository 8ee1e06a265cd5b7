import json
import socket
import subprocess
import sys
import time

import pytest

COMMAND = (sys.executable, "-m", "catalog_sync")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(look):
    """The first thing that `look` finds. The limit only keeps a broken test from hanging."""
    for _ in range(1200):
        if found := look():
            return found
        time.sleep(0.25)
    pytest.fail("it never happened")


def run(project, environment, *arguments):
    done = subprocess.run(
        [*COMMAND, *arguments, "--json"], cwd=project.folder, env=environment, capture_output=True, text=True
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done.returncode, json.loads(done.stdout)
