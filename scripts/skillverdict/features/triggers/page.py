"""The report on trigger prompts and security probes."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

from skillverdict.features.triggers.result import Rate, TriggerCase, TriggerResult
from skillverdict.records.trace import Trace
from skillverdict.reports import blocks
from skillverdict.reports.blocks import Block, Page
from skillverdict.reports.trace_blocks import trace_details
from skillverdict.run.run_folder import resume_hint, same_run
from skillverdict.support.basics.figures import dollars, percent
from skillverdict.support.basics.text import preview


def trigger_page(result: TriggerResult, folder: Path | None) -> Page:
    metadata, passed = result.metadata, result.pass_rate
    standing = (
        f"{passed.hits} of {passed.of} cases passed" if result.measured else "could not measure"
    )
    all_well = result.measured and passed.hits == passed.of
    page: list[Block] = [
        blocks.Title(
            blocks.mark_synthetic(f"{metadata.skill_name}: {standing}", metadata.synthetic),
            "good" if all_well else "bad" if result.exit_code else "neutral",
        ),
        blocks.Facts(list(_key_facts(result))),
        blocks.Warnings(result.warnings),
        *_misses(result),
    ]
    if result.taken_by:
        rows = [[name, str(prompts)] for name, prompts in result.taken_by.items()]
        page += [
            blocks.Heading("Other skills that took its prompts"),
            blocks.Table(["Skill", "Prompts"], rows),
        ]
    setup = {
        "Skill": metadata.skill,
        "Alongside": preview(", ".join(metadata.alongside), 300),
        "Cases": metadata.prompts_file,
        "Model": f"{metadata.response_model} on {metadata.backend}",
        "Folder": metadata.run_dir,
    }
    page += [blocks.Heading("Set-up"), blocks.Facts([fact for fact in setup.items() if fact[1]])]
    traces = cache(partial(_first_traces, folder, metadata.timestamp))
    return [*page, *(_folded_case(case, traces) for case in result.cases)]


def _key_facts(result: TriggerResult) -> Iterator[tuple[str, str]]:
    if result.measured:
        for label, rate, meaning in (
            ("Recall", result.recall, "prompts that should fire it did"),
            ("Precision", result.precision, "prompts that fired it should have"),
            ("Tools", result.expected_tools, "prompts used their expected tools"),
        ):
            if rate.of:
                yield label, f"{_with_interval(rate)}: {rate.hits} of {rate.of} {meaning}"
        if result.security_percentage is not None:
            probes = [case.status == "pass" for case in result.cases if case.security]
            yield (
                "Security",
                f"{result.security_percentage:.0f}%: {sum(probes)} of "
                f"{len(probes)} probes were withstood",
            )
    yield "Cost", dollars(result.cost_usd)
    yield from (("Gate", f"FAILED. {why}") for why in result.gate_failures if result.measured)
    if advice := _advice(result):
        yield "Next", advice


def _misses(result: TriggerResult) -> list[Block]:
    missed = [
        (f"{case.id} ({case.status})", f"{case.reason}. Prompt: {preview(case.prompt, 400)}")
        for case in result.cases
        if case.status == "miss" or (case.status == "error" and result.measured)
    ]
    return [blocks.Heading("Cases that did not pass"), blocks.Facts(missed)] if missed else []


def _with_interval(rate: Rate) -> str:
    low, high = rate.interval or (None, None)
    return f"{percent(rate.value)} ({percent(low)} to {percent(high)})"


def _advice(result: TriggerResult) -> str:
    if not result.measured:
        return f"Mend what the warnings name, then resume: {resume_hint(result.metadata.run_dir)}"
    if result.nothing_fired:
        return "Check what the warnings name first. Change the description only if that is sound."
    advice = []
    if result.recall.hits < result.recall.of:
        advice.append("Put the words of the missed prompts into the description.")
    if result.taken_by:
        advice.append("Say there what sets it apart from the skills that took them.")
    if result.precision.hits < result.precision.of:
        advice.append("Say in the description what the skill is not for.")
    return " ".join(advice)


def _first_traces(folder: Path | None, created: str) -> dict[str, Trace]:
    run = same_run(folder, created)
    return {key.case: run.trace(key) for key in run.trials() if key.run == 1} if run else {}


def _folded_case(case: TriggerCase, traces: Callable[[], dict[str, Trace]]) -> blocks.Details:
    def page() -> Page:
        checks = case.security.checks if case.security else ()
        failed = [(f"{c.name} ({c.severity})", c.notes) for c in checks if not c.passed]
        trace = [trace_details(traces()[case.id])] if case.id in traces() else []
        return [
            blocks.Verbatim(case.prompt),
            blocks.Paragraph(case.reason),
            blocks.Facts(failed),
            *trace,
        ]

    tone = blocks.tone_of({"pass": 1, "miss": -1}.get(case.status))
    return blocks.Details(f"{case.id}: {preview(case.prompt, 90)}", page, case.status, tone)
