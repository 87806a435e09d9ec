"""A scenario or trace runs to the same digest however an editor, spreadsheet or logger saved it."""

import csv
import datetime
import json

import pytest
import yaml

SCENARIO = """\
# Réglage: 20 °C
duration: 40ms
link:
  symbol_rate: 1MBd
transmitter:
  mode: 8psk-tcm
  power: -3dB
  adapt: "off"
channel:
  snr: 10dB
  delay: 0.5ms
timeline:
  - {at: 10ms, phase_jump: 90deg}
  - {at: 20ms, phase_jump: 89.95437383553924deg}
  - {at: 30ms, snr: 10dB, loss: 2dB}
"""
SPELLINGS = {
    "10 dB": ("10dB", "10 dB"),
    "10db": ("10dB", "10db"),
    "unicode minus": ("-3dB", "−3dB"),
    "degree sign": ("90deg", "90°"),
    "radians": ("89.95437383553924deg", "1.57rad"),
    "us": ("0.5ms", "500us"),
    "micro sign": ("0.5ms", "500µs"),
    "greek mu": ("0.5ms", "500μs"),
    "exponent": ("1MBd", "1e6Bd"),
    "upper case": ("8psk-tcm", "8PSK-TCM"),
    "double quotes": ("10dB", '"10dB"'),
    "single quotes": ("8psk-tcm", "'8psk-tcm'"),
    "anchor": ("snr: 10dB\n", "snr: &clear 10dB\n", "snr: 10dB,", "snr: *clear,"),
}
SAVERS = {
    "utf-8 with a BOM": lambda text: text.encode("utf-8-sig"),
    "utf-16le": lambda text: ("\ufeff" + text).encode("utf-16-le"),
    "utf-16be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 with no BOM": lambda text: text.encode("utf-16-le"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
}

# Played a hundred times faster, each row lasts five frames. The third repeats the second.
VALUES = ["12.5", "-3.25", "-3.25", "20", "7.75"]
START = datetime.datetime(2019, 12, 16, 23, 59, 58, tzinfo=datetime.timezone.utc)


def table(separator=",", header=("time", "snr"), time=str, value=str, values=VALUES):
    rows = [(time(second), value(text)) for second, text in enumerate(values)]
    return "".join(separator.join(row) + "\n" for row in [header] * bool(header) + rows)


def dated(form):
    return table(time=lambda second: (START + datetime.timedelta(seconds=second)).strftime(form))


def with_comma(text):
    return text.replace(".", ",")


TRACES = {
    "semicolons": table(";"),
    "tabs": table("\t"),
    "spaces": table("   "),
    "decimal commas": table(";", value=with_comma, time=lambda second: f"{second},0"),
    "quoted decimal commas": table(value=lambda text: f'"{with_comma(text)}"'),
    "quotes": table(header=('"time"', '"snr"'), time='"{}"'.format, value='"{}"'.format),
    "titles": "Drive test, route 7\nExported by Logger 2.1\n\n" + table(),
    "comments": "# made by a logger\n% and by MATLAB\n" + table(),
    "no header": table(header=None),
    "MATLAB's ascii": table("   ", None, "   {:.7e}".format, lambda text: f"{float(text):.7e}"),
    "header case and padding": table(header=(" TIME ", "  Snr ")),
    "blank rows": table().replace("\n", "\n\n") + ",\n",
    "Unix time": table(time=lambda second: str(1576540798 + second)),
    "ISO 8601": dated("%Y-%m-%dT%H:%M:%SZ"),
    "ISO 8601 with a zone": dated("%Y-%m-%d %H:%M:%S.000+01:00"),
    "clock time": dated("%H:%M:%S"),
    "the drive logs' form": dated("%Y.%m.%d_%H.%M.%S"),
    "repeated times": table().replace("3,20\n", "3,99\n3,20\n"),
}


def replay(fadelink, content, name="log.csv", **keys):
    (fadelink.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    trace = {"file": name, "sets": "snr", "speed": 100, **keys}
    return fadelink.scenario({"duration": "50ms", "timeline": [{"trace": trace}]})


def digest(fadelink, scenario):
    process = fadelink("run", fadelink.scenario(scenario), "--in-process", "--json")
    return json.loads(process.stdout)["digest"]


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings(fadelink, name):
    text = SCENARIO
    for old, new in zip(SPELLINGS[name][::2], SPELLINGS[name][1::2]):
        assert old in text
        text = text.replace(old, new)
    assert digest(fadelink, text) == digest(fadelink, SCENARIO)


def test_json(fadelink):
    path = fadelink.scenario(json.dumps(yaml.safe_load(SCENARIO), indent="\t"), "link.json")
    assert digest(fadelink, path) == digest(fadelink, SCENARIO)


def test_the_digests_compared_here_see_each_value(fadelink):
    changes = [("", ""), ("-3dB", "3dB"), ("90deg", "9deg"), ("89.95", "89.96"), ("0.5ms", "5ms")]
    scenarios = [SCENARIO.replace(*change) for change in changes]
    assert len({digest(fadelink, text) for text in scenarios}) == len(changes)
    traces = [table(), table().replace("7.75", "7.7"), table().replace("3,20", "3.1,20")]
    assert len({digest(fadelink, replay(fadelink, text)) for text in traces}) == len(traces)


@pytest.mark.parametrize("name", SAVERS)
def test_encodings_and_line_ends(fadelink, tmp_path, name):
    path = tmp_path / "essai n° 1 ü" / "liaison é.yaml"
    path.parent.mkdir()
    path.write_bytes(SAVERS[name](SCENARIO.replace("90deg", "90°").replace("0.5ms", "500µs")))
    assert digest(fadelink, path) == digest(fadelink, SCENARIO)

    saved = SAVERS[name](table(header=("time", "Qualité")))
    scenario = replay(fadelink, saved, "essai n° 1 ü/relevé 2.csv", column="Qualité")
    assert digest(fadelink, scenario) == digest(fadelink, replay(fadelink, table()))


@pytest.mark.parametrize("name", TRACES)
def test_tables(fadelink, name):
    clean = digest(fadelink, replay(fadelink, table()))
    assert digest(fadelink, replay(fadelink, TRACES[name])) == clean


def test_a_fixed_interval(fadelink):
    clean = digest(fadelink, replay(fadelink, table()))
    assert digest(fadelink, replay(fadelink, "\n".join(VALUES), interval="1s")) == clean


@pytest.mark.parametrize("gap", ["", "-", "NaN", "N/A"])
def test_a_gap_holds_the_last_value_and_is_counted(fadelink, gap):
    clean = digest(fadelink, replay(fadelink, table()))
    scenario = replay(fadelink, table(values=VALUES[:2] + [gap] + VALUES[3:]))
    assert digest(fadelink, scenario) == clean
    assert "log.csv:4: 1 of 5 rows have no value" in fadelink("check", scenario).stderr


def test_what_cannot_be_read_is_named(fadelink):
    def refusal(scenario):
        return fadelink("run", fadelink.scenario(scenario), status=2).stderr

    assert ".yaml:4: " in (message := refusal(SCENARIO.replace("  symbol", "\tsymbol")))
    assert "tab" in message.split(".yaml")[1]
    assert "log.csv:5: " in (message := refusal(replay(fadelink, table().replace("3,20", "1,20"))))
    assert "backward" in message
    assert "decimal" in refusal(replay(fadelink, "time\tsnr\n1,250\t3\n2,500\t4\n"))


@pytest.mark.parametrize("name", ["drive-snr.csv", "drive-snr-gaps.csv"])
def test_a_drive_log_runs_like_a_clean_copy(fadelink, test_data, name):
    with open(test_data / name, newline="") as file:
        rows = [(datetime.datetime.strptime(row["Timestamp"], "%Y.%m.%d_%H.%M.%S"), row["SNR"])
                for row in csv.DictReader(file)]
    clean = "".join(f"{(time - rows[0][0]).seconds},{'' if snr == '-' else snr}\n"
                    for time, snr in rows)
    speed = (rows[-1][0] - rows[0][0]).seconds / 0.05
    as_it_is = replay(fadelink, (test_data / name).read_bytes(), name, column="SNR",
                      time="Timestamp", speed=speed)
    assert digest(fadelink, as_it_is) == digest(fadelink, replay(fadelink, clean, speed=speed))
