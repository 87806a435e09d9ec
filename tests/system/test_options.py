"""What the options of different commands have in common."""

import pytest

SCENARIO = "duration: 10ms"


@pytest.mark.parametrize("line", [
    "impair s.yaml --from in.cf32 --to ./s.yaml",
    "rx s.yaml --from in.cf32 --payload s.yaml",
    "run s --send in.cf32 --receive s.yaml",
])
def test_no_output_overwrites_the_scenario(fadelink, line):
    scenario = fadelink.scenario(SCENARIO, "s.yaml")
    (fadelink.folder / "in.cf32").write_bytes(bytes(128))
    assert "is the scenario" in fadelink(*line.split(), status=2).stderr
    assert scenario.read_text() == SCENARIO


@pytest.mark.parametrize("line", ["--send - --receive copy", "--send s.yaml --receive -"])
def test_a_file_is_not_carried_between_pipes(fadelink, line):
    scenario = fadelink.scenario(SCENARIO, "s.yaml")
    assert "need files, not '-'" in fadelink("run", scenario, *line.split(), status=2).stderr


@pytest.mark.parametrize("time, status", [
    ("2", 0), ("600ms", 0), ("1 min", 0), ("400ms", 2), ("2dB", 2), ("nan", 2),
])
def test_seconds_may_have_a_unit(fadelink, time, status):
    process = fadelink("run", fadelink.scenario(SCENARIO), "--in-process", "--stall-timeout", time,
                       status=status)
    assert ("takes a time from 0.5 to 1000000 s" in process.stderr) == bool(status)
