"""Starts a script in scripts/, in the checkout's virtualenv unless another one can run it."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

_NEEDED = "click filelock genai_prices jinja2 regex jsonschema psutil tabulate tqdm yaml"


def run(command: str) -> None:
    checkout = Path(__file__).resolve().parents[2]
    own = checkout / ".venv"
    is_ready = all(map(find_spec, _NEEDED.split()))
    in_a_virtualenv = sys.prefix != sys.base_prefix
    python = own / "bin" / "python"
    if (
        python.exists()
        and Path(sys.prefix).resolve() != own.resolve()
        and not (is_ready and in_a_virtualenv)
    ):
        os.execv(python, [str(python), *sys.argv])
    if not is_ready:
        print(
            f"Error: dependencies are missing\nFix: run `make install` in {checkout}",
            file=sys.stderr,
        )
        sys.exit(2)

    from skillverdict.commands.main import main

    main(command)
