"""Timestamps as they are stored."""

from datetime import UTC, datetime


def now() -> str:
    """Fine enough to tell apart two runs that start together, as the history must."""
    return datetime.now(UTC).isoformat(timespec="microseconds").replace("+00:00", "Z")
