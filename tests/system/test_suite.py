"""`fadelink test`: a line for each scenario, failures that explain themselves, and JUnit XML."""

import json
import shlex
import signal
from xml.etree import ElementTree

import pytest

LINK = "duration: 100ms\ntransmitter: {mode: qpsk-1/2, adapt: off}\n"
GOOD = LINK + "expect: [fer == 0]\n"
# Frames last 2.048 ms, so the signal goes just as frame 25 starts.
BAD = LINK + "timeline: [{at: 51.2ms, loss: 60dB}]\nexpect: [frames == 49, frames_lost < 1]\n"


def outcomes(process):
    lines = [line.split() for line in process.stdout.splitlines()[:-2] if line[0] != " "]
    return [(words[0], words[1]) for words in lines]


def cases(path):
    """Each test case's name and outcome, once the totals are seen to agree with them."""
    suite = ElementTree.parse(path).find("testsuite")
    assert int(suite.get("tests")) == len(suite)
    for total, tag in {"failures": "failure", "errors": "error", "skipped": "skipped"}.items():
        assert int(suite.get(total)) == len(suite.findall(f"testcase/{tag}"))
    return [(case.get("name"), case[0].tag if len(case) else "passed") for case in suite]


def test_a_folder_is_searched_in_order_without_hidden_files_or_results(fadelink, tmp_path):
    for name in ("b.yaml", "a.YML", "deep/er/c.yaml", ".hidden/d.yaml", ".e.yaml", "notes.txt"):
        (tmp_path / "scenarios" / name).parent.mkdir(parents=True, exist_ok=True)
        fadelink.scenario(GOOD, f"scenarios/{name}")
    fadelink.scenario({"duration": "10ms", "expect": ["frames == 5"]}, "scenarios/f.json")
    (tmp_path / "scenarios/deep/loop").symlink_to("..")
    fadelink("run", "scenarios/b.yaml", "--out", "scenarios/results")
    process = fadelink("test", "--jobs", 3)
    names = ("a.YML", "b.yaml", "deep/er/c.yaml", "f.json")
    assert outcomes(process) == [("passed", f"scenarios/{name}") for name in names]
    assert process.stdout.endswith("\n4 passed, 0 failed\n")


def test_a_failure_explains_itself_and_its_command_repeats_it(fadelink, tmp_path):
    name = "it's <bad> & \"é\".yaml"
    fadelink.scenario(BAD, name)
    process = fadelink("test", name, "--set", "channel.snr=20 dB", "--junit", "a/b.xml", status=1)
    finding = "expected frames_lost < 1, measured 24; at fault from frame 25 (0.0512 s)"
    assert finding in process.stdout
    assert "frames == 49" not in process.stdout
    assert cases(tmp_path / "a/b.xml") == [(name, "failure")]
    failure = ElementTree.parse(tmp_path / "a/b.xml").find(".//failure")
    assert failure.get("message") == finding

    command = shlex.split(failure.text.split("repeat with: fadelink")[1])
    assert command == ["run", name, "--set", "channel.snr=20 dB", "--seed", "1"]
    assert json.loads(fadelink(*command, "--json", status=1).stdout)["frames_lost"] == 24


@pytest.mark.parametrize("content, cause", [
    (LINK, "has no expectations"),
    ("", "has no expectations"),
    (LINK + "expect: [fre < 1%]\n", "did you mean 'fer'"),
    (LINK + "expect: [{from: 1s, that: fer < 1%}]\n", "odd.yaml:3"),
    (GOOD.replace("100ms", "forever"), "give it a duration"),
    ("a: [", "odd.yaml"),
    (None, "No such file"),
])
def test_a_bad_scenario_is_an_error_and_the_rest_still_run(fadelink, tmp_path, content, cause):
    if content is not None:
        fadelink.scenario(content, "odd.yaml")
    fadelink.scenario(GOOD, "good.yaml")
    fadelink.scenario(BAD, "bad.yaml")
    process = fadelink("test", "odd.yaml", "good.yaml", "bad.yaml", "--junit", "j.xml", status=2)
    assert cause in process.stdout
    assert process.stdout.endswith("\n1 passed, 2 failed\n")
    assert cases(tmp_path / "j.xml") == [
        ("odd.yaml", "error"), ("good.yaml", "passed"), ("bad.yaml", "failure")]


def test_a_link_that_tries_several_side_channels_passes(fadelink):
    scenario = "{duration: 50ms, link: {side_channel: {method: auto}}, expect: [fer == 0]}"
    assert outcomes(fadelink("test", fadelink.scenario(scenario)))[0][0] == "passed"


def test_nothing_to_test_is_an_error(fadelink, tmp_path):
    assert "no folder 'scenarios'" in fadelink("test", status=2).stderr
    (tmp_path / "empty").mkdir()
    process = fadelink("test", fadelink.scenario(GOOD), "empty", status=2)
    assert "empty holds no scenarios" in process.stderr


def test_seeds_count_up_and_each_agrees_with_run(fadelink, tmp_path):
    # Uncoded QPSK at 11 dB loses about half its frames.
    path = fadelink.scenario(
        "seed: 7\nduration: 2ms\ntransmitter: {mode: qpsk, adapt: off}\nreceiver: {sync: ideal}\n"
        "channel: {snr: 11.3dB}\nexpect: [fer == 0]\n")
    fadelink("test", path.name, "--seeds", 16, "--junit", "j.xml", status=1)
    statuses = {seed: fadelink("run", path, "--seed", seed, status=None).returncode
                for seed in range(7, 23)}
    assert set(statuses.values()) == {0, 1}
    assert cases(tmp_path / "j.xml") == [
        (f"{path.name} (seed {seed})", "failure" if status else "passed")
        for seed, status in statuses.items()]


def test_a_digest_is_held_to_the_seed_that_it_was_pinned_on(fadelink, tmp_path):
    pin = f"digest == {fadelink.run(LINK).summary['digest']}"
    both = fadelink.scenario(LINK + f"expect: [{pin}, fer == 0]\n")
    assert fadelink("test", both, "--seeds", 3).stdout.endswith("\n3 passed, 0 failed\n")
    fadelink("test", both, "--seed", 5)
    changed = fadelink("test", both, "--seeds", 3, "--set", "channel.snr=21dB", status=1)
    assert changed.stdout.endswith("\n2 passed, 1 failed\n")

    alone = fadelink("test", fadelink.scenario(LINK + f"expect: [{pin}]\n"), "--seeds", 3)
    assert alone.stdout.endswith("\n1 passed, 0 failed, 2 skipped\n")


def test_a_stale_digest_is_shown_and_fails_nothing(fadelink):
    process = fadelink("test", fadelink.scenario(LINK + "expect: [digest == 999-0]\n"))
    assert "stale" in process.stdout
    assert process.stdout.endswith("\n0 passed, 0 failed, 1 skipped\n")


def test_a_warning_is_given_once_for_all_seeds(fadelink):
    path = fadelink.scenario(GOOD + "timeline: [{at: 5s, loss: 3dB}]\n")
    assert fadelink("test", path, "--seeds", 4).stderr.count("warning:") == 1


def test_junit_never_replaces_a_scenario_and_a_full_disk_is_told(fadelink):
    first, second = fadelink.scenario(GOOD), fadelink.scenario(GOOD)
    assert "not XML" in fadelink("test", "--junit", first, second, status=2).stderr
    assert first.read_text() == GOOD
    assert "No space" in fadelink("test", first, "--junit", "/dev/full", status=3).stderr


def test_an_interrupted_suite_reports_what_is_unfinished(fadelink, tmp_path):
    fadelink.scenario(GOOD, "a.yaml")
    fadelink.scenario(GOOD.replace("100ms", "10h"), "b.yaml")
    process = fadelink.start("test", ".", "--junit", "j.xml")
    assert process.stdout.readline().startswith("passed")
    process.send_signal(signal.SIGTERM)
    assert process.wait(30) == 130
    assert cases(tmp_path / "j.xml") == [("./a.yaml", "passed"), ("./b.yaml", "error")]
