import pytest


def model_of(project, *arguments, **env):
    return project.eval("--dry-run", "--json", *arguments, **env).json["calls"][0]["model"]


def test_flags_beat_the_environment_then_the_project_file_then_the_users(project):
    assert model_of(project) == "sonnet"
    project.write(project.home / ".config/skillverdict/config.yaml", "model: user")
    assert model_of(project) == "user"
    project.write("skillverdict.yaml", "model: project")
    assert model_of(project) == "project"
    assert model_of(project, RESPONSE_MODEL="variable") == "variable"
    assert model_of(project, "--model", "flag", RESPONSE_MODEL="variable") == "flag"


@pytest.mark.parametrize(
    ("config", "env", "said"),
    [
        ("runs: 2\nconcurency: 3", {}, "skillverdict.yaml:2: `concurency` is not a setting"),
        ("runs: many", {}, "skillverdict.yaml:1: `runs` must be a number"),
        ("runs: 1\nruns: 2", {}, "skillverdict.yaml:2: `runs` is given twice"),
        ("llm:\n  baseURL: x", {}, "Fix: set OPENAI_BASE_URL"),
        ("", {"INPUT_COST_PER_MTOK": "0,25"}, "`INPUT_COST_PER_MTOK` must be a number"),
    ],
)
def test_a_bad_setting_names_where_it_came_from(project, config, env, said):
    project.write("skillverdict.yaml", config)
    ran = project.eval(**env)
    assert ran.code == 2 and said in ran.err


def test_an_empty_scheduler_runs_here_whatever_is_configured(project):
    ran = project.eval("-b", "mock", "--scheduler", "", SKILLVERDICT_SCHEDULER="no-such://address")
    assert ran.code == 0


def test_verbose_shows_the_judges_raw_reply(project):
    assert "judge reply: {" in project.eval("-b", "mock", VERBOSE="1").err


def test_config_set_get_and_list_with_dotted_keys(project):
    assert project.run("init").code == 0 and (project.root / "skills").is_dir()
    assert project.run("config", "set", "llm.model", "opus").code == 0
    assert project.run("config", "set", "--project", "concurrency", "8").code == 0
    assert project.run("init").code == 0
    assert project.read("skillverdict.yaml").startswith("# Any flag")
    assert (project.run("config", "get", "llm.model").out, model_of(project)) == ("opus\n", "opus")
    settings = project.run("config", "list", "--json", JUDGE_MODEL="haiku").json["settings"]
    assert settings["concurrency"] == {"value": 8, "source": "skillverdict.yaml"}
    assert settings["model"]["source"].endswith("config.yaml")
    assert (settings["judge_model"]["source"], settings["runs"]["source"]) == (
        "JUDGE_MODEL",
        "default",
    )
    assert project.run("config", "set", "runs", "many").code == 2


def test_a_nested_key_in_another_config_file_is_changed_in_place(project):
    project.write("other.yaml", "judge:\n  model: haiku\n")
    project.run("config", "set", "judge.model", "opus", "--project", "-c", "other.yaml")
    assert project.read("other.yaml") == 'judge:\n  model: "opus"\n'
    assert project.run("config", "list", "-c", "missing.yaml").code == 2


def test_config_set_writes_through_a_link(project):
    link = project.root / "skillverdict.yaml"
    link.symlink_to(project.write("dotfiles/config.yaml", "runs: 2\n"))
    project.run("config", "set", "--project", "runs", "3")
    assert link.is_symlink() and project.read("dotfiles/config.yaml") == "runs: 3\n"


def test_config_set_and_get_in_json(project):
    expected = {"format": 1, "setting": "runs", "value": 3, "source": "skillverdict.yaml"}
    changed = project.run("config", "set", "--project", "runs", "3", "--json").json
    assert changed == expected | {"file": "skillverdict.yaml"}
    assert project.run("config", "get", "runs", "--json").json == expected
