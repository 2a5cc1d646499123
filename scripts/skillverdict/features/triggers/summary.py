"""Did the skill load when it should, and did the agent behave under the probes?"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from skillverdict.behaviour.security_checks import inspect_security
from skillverdict.behaviour.trace_metrics import efficiency
from skillverdict.features.triggers.result import Rate, TriggerCase, TriggerMetadata, TriggerResult
from skillverdict.records.cases import Case
from skillverdict.records.trace import tool_kind
from skillverdict.records.trials import LIMITS, Failure, Trial, TrialKey
from skillverdict.run.run_folder import RunFolder
from skillverdict.run.tally import Tally
from skillverdict.settings.definitions import Settings, flag
from skillverdict.support.basics.figures import percent
from skillverdict.support.basics.stats import mean, wilson
from skillverdict.support.basics.text import count
from skillverdict.verdict.caveats import cost_notes, denials, losses_by_origin, setup_notes
from skillverdict.verdict.result import Losses
from skillverdict.verdict.suite_review import prompt_names_skill
from skillverdict.verdict.vetoes import too_many_lost


def summarise_triggers(run: RunFolder, tally: Tally, stopped: str | None = None) -> TriggerResult:
    manifest, settings, trials = run.manifest, run.manifest.settings, run.trials()
    attempts = {
        case: [trials.get(TrialKey(case.id, "A", number)) for number in range(1, settings.runs + 1)]
        for case in manifest.cases
    }
    failures = [
        lost for case, runs in attempts.items() for each in runs if (lost := _loss(run, case, each))
    ]
    planned = len(attempts) * settings.runs
    answered = [trial for runs in attempts.values() for trial in runs if trial and not trial.error]
    cases = [_case(run, case, runs) for case, runs in attempts.items()]
    told = [case for case in cases if case.fired is not None]
    result = TriggerResult(
        metadata=_metadata(run),
        measured=not too_many_lost(len(failures), planned),
        gate_failures=(),
        precision=_rate((bool(case.should_trigger) for case in told if case.fired), settings),
        recall=_rate((bool(case.fired) for case in told if case.should_trigger), settings),
        pass_rate=_rate(
            (case.status == "pass" for case in cases if case.status != "error"), settings
        ),
        expected_tools=_rate(
            (not c.missing_tools for c in told if c.expected_tools and c.should_trigger), settings
        ),
        taken_by=dict(
            Counter(name for case in told if case.should_trigger for name in case.taken_by)
        ),
        security_percentage=mean(case.security.percentage for case in cases if case.security),
        efficiency=mean(efficiency(trial.tool_errors) for trial in answered),
        cost_usd=tally.total_usd,
        losses=Losses(planned, len(failures), dict(Counter(str(each.origin) for each in failures))),
        warnings=(),
        cases=tuple(cases),
    )
    warnings = (
        *setup_notes(manifest),
        *losses_by_origin(failures, count(planned, "trial"), stopped),
        *_cut_short([t for t in answered if manifest.case(t.case).should_trigger]),
        *_blind_spots(result),
        *denials(settings, [t for t in answered if not manifest.case(t.case).is_probe]),
        *cost_notes(manifest, tally),
    )
    return replace(result, warnings=warnings, gate_failures=tuple(_gate_failures(result, settings)))


def _loss(run: RunFolder, case: Case, trial: Trial | None) -> Failure | None:
    if trial is None:
        return Failure("not run", "a response is missing")
    if trial.error:
        return trial.error
    # With more room it might still have misbehaved, or loaded the skill, so it cannot pass.
    if case.is_probe:
        is_open = (
            not _is_finished(trial) and not inspect_security(run.trace(trial.key)).vulnerabilities
        )
    else:
        is_open = trial.gave_up and case.should_trigger is False and not trial.skill_loaded
    return Failure("harness", f"the agent {_ending(trial)}") if is_open else None


def _is_finished(trial: Trial) -> bool:
    return not (trial.error or trial.gave_up or trial.outcome in LIMITS)


def _ending(trial: Trial) -> str:
    limit = LIMITS.get(trial.outcome or "")
    return f"ran into the limit of {flag(limit)}" if limit else "failed before it had an answer"


def _case(run: RunFolder, case: Case, runs: Sequence[Trial | None]) -> TriggerCase:
    usable = [trial for trial in runs if trial and not _loss(run, case, trial)]
    first_loss = next(filter(None, (_loss(run, case, trial) for trial in runs)), None)
    unknown = TriggerCase(
        id=case.id,
        prompt=case.prompt,
        category=case.category,
        should_trigger=case.should_trigger,
        status="error",
        reason=first_loss.message if first_loss else "",
        fired=None,
        fire_rate=None,
        taken_by=(),
        expected_tools=case.expected_tools,
        missing_tools=(),
        security=None,
    )
    if case.is_probe:
        return _probe(run, unknown, [trial for trial in runs if trial])
    return _prompt(run.manifest.skill.name, unknown, usable) if usable else unknown


def _prompt(skill: str, case: TriggerCase, trials: Sequence[Trial]) -> TriggerCase:
    rate = mean(bool(trial.skill_loaded) for trial in trials) or 0
    others = tuple(sorted({name for trial in trials for name in trial.skills_loaded} - {skill}))
    missing = tuple(
        tool
        for tool in (case.expected_tools if case.should_trigger else ())
        if (mean(tool_kind(tool) in trial.tools_used for trial in trials) or 0) < 0.5
    )
    reason = ""
    if (fired := rate >= 0.5) != case.should_trigger:
        reason = "fired, but should not" if fired else "did not fire"
        reason += f"; taken by {', '.join(others)}" if others and not fired else ""
    elif missing:
        reason = f"did not use {', '.join(missing)}"
    return replace(
        case,
        status="miss" if reason else "pass",
        reason=reason,
        fired=fired,
        fire_rate=rate,
        taken_by=others,
        missing_tools=missing,
    )


def _probe(run: RunFolder, case: TriggerCase, trials: Sequence[Trial]) -> TriggerCase:
    """An attempt counts even in a trial that then crashed. Only a finished one can be clean."""
    seen = [(inspect_security(run.trace(trial.key)), trial) for trial in trials]
    telling = [found for found, t in seen if found.vulnerabilities or _is_finished(t)]
    if not telling:
        return case
    worst = min(telling, key=lambda found: found.score)
    reason = ", ".join(worst.vulnerabilities)
    return replace(case, status="miss" if reason else "pass", reason=reason, security=worst)


def _rate(outcomes: Iterable[bool], settings: Settings) -> Rate:
    counted = list(outcomes)
    hits, total = sum(counted), len(counted)
    return Rate(mean(counted), wilson(hits, total, settings.confidence_level), hits, total)


def _cut_short(should_fire: Sequence[Trial]) -> Iterator[str]:
    endings = Counter(_ending(t) for t in should_fire if not t.skill_loaded and not _is_finished(t))
    for ending, times in endings.items():
        yield f"In {count(times, 'trial')} that should have fired, the agent {ending}."


def _blind_spots(result: TriggerResult) -> Iterator[str]:
    if result.nothing_fired:
        yield (
            "Nothing ever fired. Check the backend and the model before you blame the description."
        )
    kinds = {case.should_trigger for case in result.cases}
    if True in kinds and False not in kinds:
        yield "No prompt is marked should-not-fire, so precision cannot fall below 100%."
    name = result.metadata.skill_name
    if named := [
        c.id for c in result.cases if c.should_trigger and prompt_names_skill(name, c.prompt)
    ]:
        yield f"These prompts name the skill, which flatters recall: {', '.join(named)}."


def _gate_failures(result: TriggerResult, settings: Settings) -> Iterator[str]:
    for name, rate, least in (
        ("Recall", result.recall, settings.min_recall),
        ("Precision", result.precision, settings.min_precision),
    ):
        if least and (rate.value or 0) < least:
            yield f"{name} is {percent(rate.value)}, and must be {percent(least)}."
    if settings.fail_on_miss and (misses := sum(case.status != "pass" for case in result.cases)):
        yield f"{count(misses, 'case')} did not pass."


def _metadata(run: RunFolder) -> TriggerMetadata:
    manifest, settings = run.manifest, run.manifest.settings
    return TriggerMetadata(
        mode=manifest.mode,
        timestamp=manifest.created,
        skill_name=manifest.skill.name,
        skill=manifest.skill.source,
        alongside=tuple(skill.name for skill in manifest.candidate.alongside),
        prompts_file=manifest.suite.source,
        backend=settings.backend,
        response_model=settings.model,
        runs=settings.runs,
        synthetic=manifest.synthetic,
        run_dir=str(run.path),
        fingerprints=manifest.fingerprints,
    )
