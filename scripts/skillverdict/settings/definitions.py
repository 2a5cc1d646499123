"""Every setting, declared once. Flags, variables and config keys all derive from this."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal

# `response` settings shape paid answers and are fixed for a run folder. `pace` is not resumed.
Scope = Literal[
    "response",
    "sample",
    "judge",
    "price",
    "verdict",
    "triggers",
    "audit",
    "bench",
    "folders",
    "pace",
]


@dataclass(frozen=True)
class Spec:
    scope: Scope
    kind: type  # `tuple` is a list of texts
    help: str
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    minimum: float = 0
    maximum: float = float("inf")
    may_be_empty: bool = False  # to switch off what a config file or variable has set
    variable: str | None = None  # read besides SKILLVERDICT_<NAME>


def _setting(default: Any, scope: Scope, kind: type, help: str, **details: Any) -> Any:
    return field(default=default, metadata={"spec": Spec(scope, kind, help, **details)})


@dataclass(frozen=True)
class Settings:
    backend: str = _setting(
        "",
        "response",
        str,
        "What answers the prompts; `doctor` lists the choices. Default: the first usable one.",
        metavar="NAME",
    )
    model: str = _setting(
        "",
        "response",
        str,
        "The model that answers. Default: the backend's.",
        metavar="NAME",
        variable="RESPONSE_MODEL",
    )
    load: str = _setting(
        "auto",
        "response",
        str,
        "Let the agent find the skill, or put it in front of the model.",
        choices=("auto", "force"),
    )
    shell: str = _setting(
        "off",
        "response",
        str,
        "Whether the agent and the suite may run commands, and where.",
        choices=("off", "sandbox", "host"),
    )
    timeout: float = _setting(
        300.0,
        "response",
        float,
        "Time for one response, unless the case sets it.",
        metavar="SECONDS",
        minimum=0.01,
    )
    max_turns: int = _setting(20, "response", int, "Model turns for one response.", minimum=1)
    max_tokens: int | None = _setting(
        None,
        "response",
        int,
        "Output tokens per request. Default: 4096 on an API, an agent's own limit otherwise.",
        minimum=1,
        variable="MAX_TOKENS",
    )
    temperature: float | None = _setting(
        None, "response", float, "Sampling temperature. Default: none is sent.", maximum=2
    )
    placebo: bool = _setting(
        False,
        "response",
        bool,
        "Give the other arm a skill of the same description and length that says nothing.",
    )
    stop_early: bool = _setting(
        False,
        "response",
        bool,
        "Take the cases in random order, and stop at a planned look that decides.",
    )
    runs: int = _setting(
        1,
        "sample",
        int,
        "Responses per case and arm; with PATH, the suite's own number or 5.",
        minimum=1,
        maximum=1000,
    )

    judge_backend: str = _setting(
        "", "judge", str, "What judges. Default: the same as --backend.", metavar="NAME"
    )
    judge_model: str = _setting(
        "",
        "judge",
        str,
        "The model that judges. Default: `sonnet` for Claude, else the same as --model.",
        metavar="NAME",
        variable="JUDGE_MODEL",
    )
    judge_mode: str = _setting(
        "pairwise",
        "judge",
        str,
        "How a case's own rubric is judged.",
        choices=("pairwise", "independent", "both"),
    )
    judge_timeout: float = _setting(
        300.0, "judge", float, "Time for one judge call.", metavar="SECONDS", minimum=0.01
    )
    quality_rubric: str = _setting("", "judge", str, "Your own quality rubric.", metavar="FILE")
    practices_rubric: str = _setting("", "judge", str, "Your own practices rubric.", metavar="FILE")

    input_cost_per_mtok: float | None = _setting(
        None,
        "price",
        float,
        "Price of a million input tokens of --model. Default: the list price.",
        metavar="USD",
        variable="INPUT_COST_PER_MTOK",
    )
    output_cost_per_mtok: float | None = _setting(
        None,
        "price",
        float,
        "Price of a million output tokens of --model. Default: the list price.",
        metavar="USD",
        variable="OUTPUT_COST_PER_MTOK",
    )

    perspective: str = _setting(
        "all",
        "verdict",
        str,
        "What to report on. `cost` and `performance` call no judge.",
        choices=("quality", "cost", "performance", "all"),
    )
    metric: str = _setting(
        "",
        "verdict",
        str,
        "What the decision rests on. Default: follows from the perspective and the cases.",
        choices=("quality", "improvement", "checks", "cost", "latency"),
    )
    margin: float | None = _setting(
        None, "verdict", float, "The smallest difference that matters. Default: the metric's."
    )
    min_improvement: float = _setting(
        0.1,
        "verdict",
        float,
        "The improvement score at which a skill passes, and its margin.",
        maximum=1,
    )
    require_completion: bool = _setting(
        True, "verdict", bool, "A skill does not pass if it breaks a case that passed without it."
    )
    confidence_level: float = _setting(
        0.95, "verdict", float, "Confidence of each one-sided test.", minimum=0.6, maximum=0.999
    )
    unit: str = _setting(
        "case",
        "verdict",
        str,
        "Count each case once, or each run: the latter speaks for these cases only.",
        choices=("case", "run"),
    )
    fail_on: str = _setting(
        "never",
        "verdict",
        str,
        "What gives exit code 1; with PATH the default is not-passed, and with --against, worse.",
        choices=("never", "worse", "not-better", "not-passed"),
    )

    min_recall: float | None = _setting(
        None, "triggers", float, "Exit with 1 below this recall, from 0 to 1.", maximum=1
    )
    min_precision: float | None = _setting(
        None, "triggers", float, "Exit with 1 below this precision, from 0 to 1.", maximum=1
    )
    fail_on_miss: bool = _setting(False, "triggers", bool, "Exit with 1 unless every case passes.")

    passing_score: float = _setting(
        70.0, "audit", float, "The score from which a skill's status is `pass`.", maximum=100
    )
    warning_score: float = _setting(
        50.0, "audit", float, "The score below which a skill's status is `fail`.", maximum=100
    )
    ignore: tuple[str, ...] = _setting(
        (), "audit", tuple, "Leave out a rule's findings; repeatable.", metavar="RULE"
    )
    inline_suppressions: bool = _setting(
        True, "audit", bool, "Honour a skill's own comments that suppress findings."
    )
    fail_on_severity: str = _setting(
        "",
        "audit",
        str,
        "Exit with 1 for a finding this severe or worse, in place of the usual gate.",
        choices=("critical", "high", "medium", "low", "never"),
    )

    exit_on_fail: bool = _setting(
        False, "bench", bool, "Exit with 1 if a skill completes too few tasks."
    )
    min_completion: float = _setting(
        0.7,
        "bench",
        float,
        "The share of tasks that --exit-on-fail asks for. If given, it also filters the ranking.",
        maximum=1,
    )

    results_dir: str = _setting(
        "results",
        "folders",
        str,
        "Where new run folders go.",
        metavar="DIR",
        variable="EVAL_OUTPUT_DIR",
    )
    store: str = _setting(
        "", "folders", str, "The history. Default: history.db in --results-dir.", metavar="FILE"
    )

    concurrency: int = _setting(4, "pace", int, "Calls at once.", minimum=1, maximum=512)
    scheduler: str = _setting(
        "",
        "pace",
        str,
        "Make the calls on this Dask cluster's workers; '' for none.",
        metavar="ADDRESS",
        may_be_empty=True,
    )
    reuse: bool = _setting(
        False, "pace", bool, "Take what is unchanged from runs of the last seven days."
    )
    cache_dir: str = _setting(
        "", "pace", str, "For --reuse. Default: cache in --results-dir.", metavar="DIR"
    )
    retries: int = _setting(2, "pace", int, "Further attempts after a failed call.", maximum=20)
    budget: float | None = _setting(
        None, "pace", float, "Start no new call once this command has spent so much.", metavar="USD"
    )

    @property
    def results_folder(self) -> Path:
        return Path(self.results_dir).expanduser()

    @property
    def history_file(self) -> Path:
        return Path(self.store or self.results_folder / "history.db").expanduser()

    @property
    def cache_folder(self) -> Path:
        return Path(self.cache_dir or self.results_folder / "cache").expanduser()

    @property
    def alpha(self) -> float:
        return round(1 - self.confidence_level, 12)


SPECS: dict[str, Spec] = {setting.name: setting.metadata["spec"] for setting in fields(Settings)}


def in_scope(*scopes: Scope) -> list[str]:
    return [name for name, spec in SPECS.items() if spec.scope in scopes]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
