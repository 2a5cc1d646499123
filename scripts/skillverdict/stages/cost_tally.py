"""Stage 4: price every request, into cost.json. Calls no model."""

from contextlib import suppress

from skillverdict.run.run_folder import COST_FILE, RunFolder
from skillverdict.run.tally import Tally, fingerprint, tally
from skillverdict.support.basics.errors import InputError
from skillverdict.support.system.storage import read_record, write_record


def reprice(run: RunFolder) -> Tally:
    fresh = tally(list(run.trial_log), list(run.judgment_log), run.manifest.settings)
    write_record(run.path / COST_FILE, fresh)
    return fresh


def current(run: RunFolder) -> Tally:
    """The saved tally, unless records or prices have changed since."""
    covers = fingerprint(list(run.trial_log), list(run.judgment_log), run.manifest.settings)
    with suppress(OSError, InputError):
        if (saved := read_record(run.path / COST_FILE, Tally)).covers == covers:
            return saved
    return reprice(run)
