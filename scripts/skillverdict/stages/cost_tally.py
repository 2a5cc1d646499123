"""Stage 4: price every request. Reads the trials and judgments, and writes cost.json."""

from contextlib import suppress

from skillverdict.run.run_folder import COST_FILE, RunFolder
from skillverdict.run.tally import Tally, tally, tally_fingerprint
from skillverdict.support.basics.errors import InputError
from skillverdict.support.system.storage import read_record, write_record


def reprice(run: RunFolder) -> Tally:
    fresh = tally(list(run.trial_log), list(run.judgment_log), run.manifest.settings)
    write_record(run.path / COST_FILE, fresh)
    return fresh


def current(run: RunFolder) -> Tally:
    """The saved tally, unless records or prices have changed since."""
    covers = tally_fingerprint(list(run.trial_log), list(run.judgment_log), run.manifest.settings)
    with suppress(OSError, InputError):
        if (saved := read_record(run.path / COST_FILE, Tally)).covers == covers:
            return saved
    return reprice(run)
