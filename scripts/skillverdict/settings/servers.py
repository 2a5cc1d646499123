"""Which servers the calls go to. Two of them may have different models under one name."""

import os
import re

from skillverdict.settings.definitions import Settings
from skillverdict.support.parsing.codec import digest

_NAMES_A_SERVER = re.compile(r"(ANTHROPIC|OPENAI|COPILOT)\w*_BASE_URL|CLAUDE_CODE_USE_\w+")


def servers_of(settings: Settings) -> str:
    """A fingerprint, since an address may hold a key. A cluster's workers have their own."""
    named = {name: value for name, value in os.environ.items() if _NAMES_A_SERVER.fullmatch(name)}
    return digest(settings.scheduler or named)
