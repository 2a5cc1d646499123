"""Where the prompt sets and judges that ship with the product are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]


def bundled(folder: str) -> Path:
    """`prompts` or `judges`: inside the package in a wheel, at the top of a checkout."""
    in_wheel = _PACKAGE / "bundled" / folder
    return in_wheel if in_wheel.is_dir() else _PACKAGE.parent.parent / folder
