"""`skillverdict eval`, also known as scripts/eval-skill-quality."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from skillverdict.backends.registry import NoBackendError
from skillverdict.commands import options
from skillverdict.commands.output import Output, choose_output
from skillverdict.commands.runs import inputs_from, pool_for, resumable, saved_run
from skillverdict.core.config import gather
from skillverdict.core.errors import ExitCode
from skillverdict.core.run_folder import RunFolder
from skillverdict.reports.plan_page import plan_page
from skillverdict.reports.verdict_page import verdict_page
from skillverdict.stages.driver import check_ready, evaluate
from skillverdict.stages.estimate import advance_warnings, estimate
from skillverdict.stages.prepare import new_folder, plan

log = logging.getLogger(__name__)


@click.command("eval")
@options.comparison_options
@click.option(
    "--run-dir",
    type=options.PATH,
    metavar="DIR",
    help="The run folder. One that exists is resumed. Default: a new one in results/.",
)
@click.option("--dry-run", is_flag=True, help="Check everything, show the calls and their cost.")
@options.setting_options("response", "sample", "judge", "price", "verdict", "pace")
@options.output_options()
@options.terminal_options
def command(
    baseline: Path | None,
    compare: tuple[Path, Path] | None,
    prompts: Path | None,
    run_dir: Path | None,
    dry_run: bool,
    format_name: str | None,
    as_json: bool,
    output: Path | None,
    **flags: Any,
) -> ExitCode:
    """Measure a skill against no skill, or against its old version.

    A SKILL is a folder, its SKILL.md, or a loose Markdown file.

    \b
    skillverdict eval --baseline my-skill --prompts prompts.txt
    skillverdict eval --compare old/my-skill my-skill --prompts prompts.txt
    skillverdict eval --run-dir results/an-earlier-run
    """
    report = choose_output(format_name, as_json, output, piped="markdown")
    if inputs := inputs_from(baseline, compare, prompts, [output] if output else []):
        path, choices = run_dir or new_folder(inputs.skills[-1].name), gather(flags)
        try:
            run = plan(path, inputs, choices)
        except NoBackendError:
            if not dry_run:
                raise
            # Files can be checked on a machine that has no model.
            return _show_plan(
                plan(path, inputs, choices | {"backend": "claude-code"}),
                report,
                "No backend is usable yet, so these are Claude Code's prices; see `doctor`.",
            )
    elif run_dir:
        run = saved_run(run_dir, flags)
    else:
        raise click.UsageError("pass --baseline SKILL or --compare OLD NEW, with --prompts FILE")
    check_ready(run)
    if dry_run:
        return _show_plan(run, report)
    for warning in advance_warnings(run):
        log.warning("%s", warning)
    with resumable(run, inputs):
        (result,) = evaluate([run], pool_for(run))
        report.write(result, verdict_page(result))
    return result.exit_code


def _show_plan(run: RunFolder, report: Output, *warnings: str) -> ExitCode:
    planned = estimate(run)
    planned = replace(planned, warnings=(*warnings, *planned.warnings))
    report.write(planned, plan_page(planned))
    return ExitCode.MEASURED
