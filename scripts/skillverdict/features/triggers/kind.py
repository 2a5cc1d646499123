"""A trigger run as a measurement and as JUnit tests."""

from skillverdict.features.triggers.page import trigger_page
from skillverdict.features.triggers.result import TriggerResult
from skillverdict.features.triggers.summary import summarise_triggers
from skillverdict.records.measurement import SHARE_MARGIN, CaseLevel, Measurement
from skillverdict.reports.junit import JUnitCase, to_junit
from skillverdict.reports.kind import Kind
from skillverdict.run.history import conditions
from skillverdict.support.parsing.codec import digest


def trigger_measurement(result: TriggerResult) -> Measurement:
    metadata = result.metadata
    return Measurement(
        **conditions(metadata),
        path=metadata.skill,
        metric=metadata.mode,
        margin=SHARE_MARGIN,
        model=f"{metadata.response_model} on {metadata.backend}",
        setup=digest([metadata.fingerprints["setup"], metadata.alongside]),
        usable=result.measured and not metadata.synthetic,
        figures={
            "level": result.pass_rate.value,
            "precision": result.precision.value,
            "recall": result.recall.value,
            "costUsd": result.cost_usd,
        },
        cases={
            digest([case.prompt, case.should_trigger]): CaseLevel(
                case.id, float(case.status == "pass")
            )
            for case in result.cases
            if case.status != "error"
        },
    )


def _junit(result: TriggerResult) -> str:
    marks = {"miss": "failure", "error": "error"}
    cases = (
        JUnitCase(c.id, marks.get(c.status), [c.reason or c.status, c.prompt]) for c in result.cases
    )
    return to_junit([(result.metadata.skill_name, cases)])


TRIGGER_RUN = Kind(
    TriggerResult,
    trigger_page,
    lambda result: [trigger_measurement(result)],
    {"junit": _junit},
    summarise_triggers,
)
