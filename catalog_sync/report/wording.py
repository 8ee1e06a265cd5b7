"""The words for counts and outcomes, alike in the terminal and on the page."""

from datetime import timedelta

from catalog_sync.pipeline.summary import RunSummary

_VERBS = {
    "created": "create",
    "updated": "update",
    "archived": "archive",
    "deleted": "delete",
    "skipped": "skip",
    "failed": "fail",
}


def count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def action(name: str, *, is_plan: bool) -> str:
    return f"to {_VERBS[name]}" if is_plan and name in _VERBS else name


def is_plan(summary: RunSummary) -> bool:
    return summary.mode == "plan" or summary.status == "stopped"


def outcome(summary: RunSummary) -> str:
    if summary.error and not any(number for name, number in summary.products if name != "read"):
        return "nothing was written"
    if summary.mode == "verify":
        return count(summary.differences or 0, "difference")
    parts = [
        f"{number:,} {action(name, is_plan=is_plan(summary))}"
        for name, number in summary.products
        if number and name != "read"
    ]
    return ", ".join(parts) or ("nothing has changed" if summary.is_incremental else "no products")


def duration(time: timedelta) -> str:
    if (seconds := time.total_seconds()) < 60:
        return f"{seconds:.1f} s"
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes} min {seconds} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"
