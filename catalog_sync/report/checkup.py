"""What `check` found, as text for a terminal and as JSON."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from rich.text import Text

from catalog_sync.pipeline.checkup import Check, Checkup, ConnectionCheck, JobCheck
from catalog_sync.pipeline.write_check import WriteCheck
from catalog_sync.report.text import command, line
from catalog_sync.report.wording import count


def render_checkup(found: Checkup, config: Path | None) -> Iterator[Text]:
    for connection in found.connections:
        yield from _connection(connection)
    for job in found.jobs:
        yield from _job(job)
    yield Text()
    if found.errors:
        yield line(f"{count(len(found.errors), 'check')} failed.", "bold red")
        flags = ["--write"] if any(each.write_check for each in found.connections) else []
        yield line(f"Next: mend that, then {command('check', *flags, config=config)}")
    elif not found.jobs:
        yield line("Next: add a [jobs.x] table, with a source and a target.")
    else:
        proposed = [job for job in found.jobs if job.findings]
        yield line("Every connection works.", "bold green")
        has_lines = any(finding.proposal for job in proposed for finding in job.findings or ())
        first = "add the proposed lines that fit, then " if has_lines else ""
        yield line(f"Next: {first}{command('plan', (proposed or found.jobs)[0].name, config=config)}")


def as_document(found: Checkup) -> dict[str, object]:
    return {
        "status": "failed" if found.errors else "succeeded",
        "error": str(found.errors[0]) if found.errors else None,
        "connections": [
            {
                **_verdict(each),
                "platform": each.platform,
                "roles": sorted(each.roles),
                "missing_rights": each.missing_rights,
                "write_check": each.write_check and _write_check(each.write_check),
            }
            for each in found.connections
        ],
        "jobs": [
            {
                **_verdict(each, was_tried=each.findings is not None),
                "findings": [asdict(finding) for finding in each.findings or ()],
            }
            for each in found.jobs
        ],
    }


def _verdict(check: Check, *, was_tried: bool = True) -> dict[str, object]:
    status = "failed" if check.error else "succeeded" if was_tried else "skipped"
    return {"name": check.name, "status": status, "error": check.error and str(check.error)}


def _write_check(check: WriteCheck) -> dict[str, object]:
    return {"passed": check.passed, "failed": check.failed, "cleared": check.cleared}


def _connection(check: ConnectionCheck) -> Iterator[Text]:
    traits = ", ".join(filter(None, [check.platform, " and ".join(sorted(check.roles))]))
    title = f'Connection "{check.name}"' + (f" ({traits})" if traits else "")
    if check.error:
        yield from _failure(title, check)
        return
    yield line(f"✓ {title}", "green")
    if (shop := check.capabilities) and not shop.holds_everything:
        offers = {"Languages": shop.locales, "Currencies": shop.prices.currencies, "Channels": shop.channels}
        yield from (line(f"    {kind}: {', '.join(names)}", "dim") for kind, names in offers.items() if names)
    if written := check.write_check:
        if written.cleared:
            yield line("    Removed the test product that an earlier check had left.", "dim")
        yield line("    Created a draft test product, updated it, read it back and deleted it.", "dim")


def _job(check: JobCheck) -> Iterator[Text]:
    title = f'Job "{check.name}"'
    if check.error:
        yield from _failure(title, check)
    elif check.findings is None:
        yield line(f"· {title} waits for its connections", "dim")
    elif not check.findings:
        yield line(f"✓ {title}", "green")
    else:
        yield line(f"! {title}. Proposed for its table, [jobs.{check.name}]:", "yellow")
        proposed = set()
        for finding in check.findings:
            yield line(f"    # {finding.text}", "dim")
            # TOML takes a key once, so that these lines can be pasted as they are.
            if finding.proposal and (key := finding.proposal.rpartition(" = ")[0]) not in proposed:
                proposed.add(key)
                yield line(f"    {finding.proposal}")


def _failure(title: str, check: Check) -> Iterator[Text]:
    yield line(f"✗ {title}", "red")
    yield from (line(f"    {text}") for text in str(check.error).splitlines())
