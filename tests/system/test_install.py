"""What a user meets first: help, names of scenarios, completion, and an installed copy."""

import json
import os
import pty
import re
import shutil
import subprocess
import termios

import pytest

SHORT = ("--set", "duration=50ms", "--set", "timeline=[]", "--set", "expect=[fer<=100%]")


def output(*words, **options):
    process = subprocess.run([str(word) for word in words], capture_output=True, text=True,
                             **options)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


@pytest.fixture
def commands(fadelink):
    """Each command's name, and its help."""
    listing = fadelink("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    names = [line.split()[0] for line in listing.splitlines()]
    assert {"run", "tx", "channel", "rx"} <= set(names)
    return {name: fadelink(name, "--help").stdout for name in names}


def options_in(text):
    return re.findall(r"^  (--[\w-]+)", text.split("Options:\n")[1], re.MULTILINE)


def test_version_is_the_projects(fadelink, repository):
    version = re.search(r" version: '(.*)'", (repository / "meson.build").read_text())[1]
    assert fadelink("--version").stdout == f"fadelink {version}\n"


def test_every_command_has_an_example_that_uses_its_own_options(commands):
    for name, text in commands.items():
        example = text.split("Example:")[1].split(f"fadelink {name}", 1)[1].split("fadelink")[0]
        assert set(re.findall(r" (--[\w-]+)", example)) <= set(options_in(text)), name


def test_the_reference_has_every_command_and_option_and_no_other(commands, repository):
    """A command has a section, or a row in the last one. Commands may share either."""
    *sections, others = (repository / "docs/commands.md").read_text().split("\n## ")[1:]
    entries = [(re.findall(r"(?<![\w-])\w+", section.split("\n")[0]),
                " ".join(re.findall(r"^\| (`--.*?) \| ", section, re.MULTILINE)))
               for section in sections]
    entries += [(re.findall(r"`(\w+)", names), options)
                for names, options in re.findall(r"^\| (`.*?) \|.*\|(.*)\|$", others, re.MULTILINE)]
    documented = {}
    for names, text in entries:
        options = set(re.findall(r"`(--[\w-]+)", text))
        assert options <= {option for name in names for option in options_in(commands[name])}
        for name in names:
            documented.setdefault(name, {"--help"}).update(options)
    for name, text in commands.items():
        assert set(options_in(text)) <= documented[name], name


@pytest.mark.parametrize("line, cure", [
    ("rnu", "did you mean 'run'?"),
    ("help chek", "did you mean 'check'?"),
    ("--verison", "did you mean '--version'?"),
    ("zzzzzz", "see 'fadelink --help'"),
    ("run demo --sead=3", "no option --sead; did you mean --seed?"),
    ("run demo -json", "did you mean --json?"),
    ("run demo --zzzzzz", "see 'fadelink run --help'"),
    ("run dmeo", "did you mean 'demo'?"),
    ("test dmeo", "did you mean 'demo'?"),
    ("check zzzzzz", "choose from "),
    ("run demo.yaml", "No such file"),
    ("run ./demo", "No such file"),
])
def test_a_slip_gets_the_nearest_name(fadelink, line, cure):
    process = fadelink(*line.split(), status=2)
    assert cure in process.stdout + process.stderr


def test_every_supplied_scenario_is_listed_and_loads_by_name(fadelink, repository):
    names = [line.split()[0] for line in fadelink("scenarios").stdout.splitlines()]
    assert set(names) == {path.stem for path in (repository / "scenarios").glob("*.yaml")}
    assert fadelink("check", *names).stdout.count(": ok\n") == len(names)


@pytest.mark.parametrize("command", ["run", "test", "modes", "impair"])
def test_commands_take_a_name(fadelink, command):
    fadelink(command, "demo", *SHORT, input="")


def test_the_summary_fits_a_terminal_of_80_columns(fadelink):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    process = fadelink.start("run", "demo", "--in-process", stdout=terminal,
                             env={**os.environ, "NO_COLOR": "1"})
    os.close(terminal)
    lines = []
    with open(screen, encoding="utf-8") as file, pytest.raises(OSError):  # once it hangs up
        lines.extend(line.rstrip("\n") for line in file)
    assert process.wait() == 0 and lines[-1].startswith("Passed")
    assert [line for line in lines if len(line) > 80] == []


def test_a_file_here_wins_over_a_name_but_a_folder_of_results_does_not(fadelink):
    for _ in range(2):
        fadelink("run", "demo", *SHORT, "--out", "demo")
    fadelink.scenario("duration: 7s", "demo.yaml")
    assert "7s at" in fadelink("check", "demo").stdout
    shutil.rmtree(fadelink.folder / "demo")
    fadelink.scenario("duration: 8s", "demo")
    assert "8s at" in fadelink("check", "demo").stdout


@pytest.mark.parametrize("version", ["2", "1.5", "99999999999999999999999"])
def test_a_newer_scenario_is_refused_before_its_unknown_keys(fadelink, version):
    path = fadelink.scenario(f"antennas: 4\nversion: {version}")
    message = fadelink("check", path, status=2).stderr
    assert f":2: this scenario is of version {version[:20]}," in message
    assert "reads version 1; use a newer fadelink" in message


@pytest.mark.parametrize("version", ["0", "one", "[1]", ""])
def test_a_version_that_is_none_is_refused(fadelink, version):
    path = fadelink.scenario(f"version: {version}")
    assert ":1: version" in fadelink("check", path, status=2).stderr


def test_results_carry_their_versions_and_newer_ones_are_refused(fadelink):
    run = fadelink.run("duration: 10ms")
    assert "\nversion: 1\n" in (run.out / "scenario.yaml").read_text()
    newer = run.summary["format"] + 1
    (run.out / "summary.json").write_text(json.dumps({"generator": "fadelink", "format": newer}))
    assert f"results of format {newer}," in fadelink("report", run.out, status=2).stderr


COMPLETE = """source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
_fadelink "$1" "${COMP_WORDS[-1]#=}"; printf '%s\\n' "${COMPREPLY[@]}" """


@pytest.fixture
def complete(fadelink, repository):
    """What bash offers for the last of the words, which are split as bash would."""
    script = repository / "tools/package/completion.bash"
    return lambda *words: output("bash", "-c", COMPLETE, "-", script, fadelink.executable, *words,
                                 cwd=fadelink.folder).split()


def test_completion_knows_every_command_and_option(commands, complete):
    assert set(commands) <= set(complete(""))
    for name, text in commands.items():
        assert complete(name, "--") == options_in(text)


@pytest.mark.parametrize("words, offered", [
    ("help,ru", "run"),
    ("run,dem", "demo demolition.yaml"),
    ("run,--json,dem", "demo demolition.yaml"),
    ("run,--out,dem", "demolition.yaml"),
    ("run,--seed,", ""),
    ("run,--transport,", "ipc tcp"),
    ("run,--transport,=", "ipc tcp"),
    ("run,--transport,=,t", "tcp"),
    ("run,--set,link.symbol_r", "link.symbol_rate="),
    ("run,--set,receiver.sync,=,i", "ideal"),
    ("encode,--mode,8", "8psk-tcm"),
    ("ctl,st", "status step stop"),
    ("ctl,set,channel.sn", "channel.snr="),
    ("walk,", ""),
    ("=,=", ""),
])
def test_completion_of_values(fadelink, complete, words, offered):
    fadelink.scenario("", "demolition.yaml")
    assert complete(*words.split(",")) == offered.split()


@pytest.fixture
def prefix(fadelink, tmp_path):
    """The build under test, installed under a DESTDIR and then moved."""
    build = fadelink.executable.parent
    if not (build / "tools/package/fadelink.1").exists():
        pytest.skip("the executable is not in a build tree where every target is built")
    output("meson", "install", "-C", build, "--no-rebuild", "--destdir", tmp_path / "staged")
    installed = next((tmp_path / "staged").rglob("bin/fadelink"))
    return installed.parents[1].rename(tmp_path / "moved [here]")


def test_an_installed_copy_has_all_its_parts(fadelink, prefix, commands, repository):
    data = prefix / "share/fadelink"
    fadelink.executable = fadelink.folder / "link"
    fadelink.executable.symlink_to(prefix / "bin/fadelink")
    assert fadelink("scenarios", "--folder").stdout == f"{data}/scenarios\n"
    assert sorted(os.listdir(data / "scenarios")) == sorted(os.listdir(repository / "scenarios"))
    assert "trace trace-replay.csv" in fadelink("check", "trace-replay").stdout
    fadelink("run", "demo", *SHORT)

    protos = [f"proto/{path.name}" for path in (repository / "proto").glob("*.proto")]
    output("protoc", "-I", data, "--python_out=.", *protos, cwd=fadelink.folder)
    assert (prefix / "share/bash-completion/completions/fadelink").exists()

    page = (prefix / "share/man/man1/fadelink.1").read_text().replace("\\&", "").replace("\\-", "-")
    sections = dict(part.split("\n", 1) for part in page.split("\n.SS ")[1:])
    assert list(sections) == list(commands)
    for name, text in commands.items():
        for option in options_in(text)[:-1]:
            assert f"\\fB{option}\\fR" in sections[name]

    shutil.rmtree(data)
    assert "supplied scenarios are not at" in fadelink("run", "demo", status=2).stderr
