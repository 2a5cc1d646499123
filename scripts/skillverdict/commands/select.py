"""`skillverdict select`."""

import logging
from pathlib import Path

import click

from skillverdict.commands.shared import options
from skillverdict.commands.shared.options import history_path, path_option
from skillverdict.commands.shared.output import Output, output_options
from skillverdict.commands.shared.terminal import terminal_options
from skillverdict.features.bench.page import selection_page
from skillverdict.features.bench.selection import is_current, select
from skillverdict.features.bench.strategy import chosen_strategy
from skillverdict.run.history import read_history
from skillverdict.skills.executable import SPEC_FILE, Executable, find_executables, read_executable
from skillverdict.stages.kinds import measurements, read_result
from skillverdict.support.basics.errors import InputError
from skillverdict.support.parsing.documents import read_document

log = logging.getLogger(__name__)


@click.command("select", cls=options.taking_several("--reports"))
@path_option(
    "--from",
    "source",
    of="PATH",
    required=True,
    help="A folder of skills, a skill.json, or the JSON of `find`.",
)
@path_option(
    "--reports", of="RESULT...", multiple=True, help="Results of `bench`. Default: the history."
)
@options.min_completion_option
@options.strategy_options
@options.store_option
@output_options()
@terminal_options
def command(
    source: Path,
    reports: tuple[Path, ...],
    min_completion: float | None,
    strategy: Path | None,
    top_k: int | None,
    store: Path | None,
    output: Output,
) -> None:
    """Filter and rank executable skills by their benchmark results."""
    chosen = chosen_strategy(strategy, min_completion, top_k)
    candidates = _candidates(source)
    known = [each for path in reports for each in measurements(read_result(path)[0])]
    known = known if reports else read_history(history_path(store))
    selection = select(candidates, known, chosen, is_current)
    output.write(selection, selection_page(selection))


def _candidates(source: Path) -> dict[Path, Executable]:
    """A broken skill stops no other, unless all are."""
    if not (files := find_executables(_listed(source))):
        raise InputError(
            f"no {SPEC_FILE} was found", file=source, fix="name a folder that holds some"
        )
    candidates, broken = {}, {}
    for file in files:
        try:
            candidates[file] = read_executable(file)
        except InputError as error:
            broken[file] = error
    if not candidates:
        raise InputError.together(list(broken.values()))
    for file, fault in broken.items():
        log.warning("%s is passed over: %s.", file, fault.problem)
    return candidates


def _listed(source: Path) -> list[Path]:
    if source.is_file() and "skills" in (document := read_document(source)):
        return [Path(skill["path"].text()) for skill in document["skills"]]
    return [source]
