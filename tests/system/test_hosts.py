"""Keys, lists of allowed keys and --insecure: on loopback, and across network namespaces."""

import json
import os
import re
import socket
import subprocess

import pytest
import zmq
from zmq.utils import z85
from zmq.utils.monitor import recv_monitor_message

from support.live import ENDLESS, Link
from support.network import ADDRESSES, hosts  # noqa: F401
from support.processes import (BUSY_LINK, ROLES, finish, sockets, start_launcher,  # noqa: F401
                               wait_for_frames)
from support.radios import free_endpoint

GUARDED = ("--key", "launcher.key", "--allow", "allowed")
HUB = f"tcp://{ADDRESSES[0]}:5600"


def key(name, server="launcher"):
    return ("--key", f"{name}.key", "--server-key", f"{server}.pub")


STRANGERS = [
    (key("stranger"), "this key is not allowed"),
    (key("viewer", server="stranger"), "--server-key is not its key"),
    ((), "it needs --key and --server-key"),
]


@pytest.fixture
def keys(fadelink, tmp_path):
    """Makes keys, lists all but the stranger's, and gives the bytes of any by its file's name."""
    for name in ("launcher", "viewer", "stranger", *ROLES):
        fadelink("keygen", name)
    listed = [(tmp_path / f"{name}.pub").read_text() for name in ("viewer", *ROLES)]
    (tmp_path / "allowed").write_text("# The lab\n\n" + "".join(listed))
    return lambda file: bytes.fromhex((tmp_path / file).read_text().split()[1])


def start_on(fadelink, host, *command, **options):
    process = subprocess.Popen([*host, *map(str, command)], **fadelink.options(options))
    fadelink.started.append(process)
    return process


def start_keyed_nodes(fadelink, scenario, hub, *words, roles=ROLES):
    return [fadelink.start(role, scenario, "--connect", hub, *key(role), *words) for role in roles]


def assert_as_local(fadelink, scenario, launcher, nodes):
    summary = json.loads(finish(launcher, 0).stdout)
    for node in nodes:
        finish(node, 0)
    local = fadelink.run(scenario, "--in-process")
    assert summary["digest"] == local.summary["digest"]
    for name in ("frames.csv", "events.csv"):
        assert (fadelink.folder / "far" / name).read_text() == (local.out / name).read_text()


def test_keygen_makes_a_private_pair(keys, tmp_path):
    assert (tmp_path / "tx.key").stat().st_mode & 0o777 == 0o600
    assert zmq.curve_public(z85.encode(keys("tx.key"))) == z85.encode(keys("tx.pub"))
    assert keys("tx.key") != keys("rx.key")


@pytest.mark.parametrize("existing", ["old.key", "old.pub"])
def test_keygen_replaces_nothing(fadelink, tmp_path, existing):
    (tmp_path / existing).write_text("precious")
    assert "never replaced" in fadelink("keygen", "old", status=2).stderr
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {existing: "precious"}


def test_bad_keys_and_options_are_refused(fadelink, keys, tmp_path):
    (tmp_path / "empty").write_text("# Nobody\n")
    (tmp_path / "cut").write_text("\n" + (tmp_path / "tx.pub").read_text()[:40])
    (tmp_path / "rx.key").chmod(0o644)
    run = ("run", fadelink.scenario("duration: 10ms"))
    own = (*run, "--control", "tcp://127.0.0.1:*", "--key")
    for words, complaint in [
        ((*own, "launcher.key"), "--key and --allow need each other"),
        ((*own, "launcher.key", "--allow", "empty"), "'empty' holds no key"),
        ((*own, "launcher.key", "--allow", "cut"), "cut:2: this is not a public key"),
        ((*own, "launcher.key", "--allow", "tx.key"), "tx.key:1: this is not a public key"),
        ((*own, "launcher.key", "--allow", "absent"), "cannot read 'absent'"),
        ((*own, "launcher.pub", "--allow", "allowed"), "this is not a secret key"),
        ((*own, "rx.key", "--allow", "allowed"), "chmod 600"),
        ((*run, *GUARDED, "--insecure"), "cannot be used together"),
        ((*run, *GUARDED), "--key guards --listen or --control"),
        ((*run, *GUARDED, "--listen", "tcp://127.0.0.1:*"), "needs --no-spawn"),
        (("ctl", "status", *key("viewer")), "--key needs --connect"),
    ]:
        assert complaint in fadelink(*words, status=2).stderr


def test_beyond_loopback_needs_keys_or_insecure(fadelink):
    """The rule counts these spellings as beyond loopback, yet they could reach nothing else."""
    scenario = fadelink.scenario("duration: 10ms")
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        for words in [
            ("run", scenario, "--no-spawn", "--listen", "tcp://lo:*"),
            ("run", scenario, "--control", "tcp://lo:*"),
            ("tx", scenario, "--connect", f"tcp://127.1:{port}"),
            ("tx", scenario, "--connect", f"tcp://127.0.0.1:{port}", "--listen", "tcp://lo:*"),
            ("watch", "--connect", f"tcp://127.1:{port}"),
        ]:
            assert "or --insecure" in fadelink(*words, status=2).stderr


@pytest.mark.parametrize("text", [BUSY_LINK, "{duration: 0.2s, link: {frame_symbols: 65536}}"],
                         ids=["busy", "largest-message"])
def test_strangers_cannot_join_and_the_run_goes_on(fadelink, keys, text):
    scenario = fadelink.scenario(text)
    launcher, hub = start_launcher(fadelink, scenario, *GUARDED, "--out", "far")
    for words, complaint in STRANGERS:
        assert complaint in fadelink("tx", scenario, "--connect", hub, *words, status=2).stderr
    assert_as_local(fadelink, scenario, launcher, start_keyed_nodes(fadelink, scenario, hub))


def test_only_listed_keys_watch_and_steer(fadelink, keys):
    link = Link(fadelink, "--control", "tcp://127.0.0.1:*", *GUARDED)
    connect = ("--connect", link.process.stderr.readline().split()[-1])
    for words, complaint in STRANGERS:
        for command in (("watch",), ("ctl", "stop")):
            assert complaint in fadelink(*command, *connect, *words, status=2).stderr
    link.run_on(5)
    watcher = fadelink.start("watch", *connect, *key("viewer"))
    assert watcher.stdout.readline()
    fadelink("ctl", "stop", *connect, *key("viewer"))
    link.result()
    assert "ended at" in finish(watcher, 0).stderr


def test_a_key_does_not_fall_back_to_an_open_link(fadelink, keys):
    link = Link(fadelink, "--control", "tcp://127.0.0.1:*")
    connect = ("--connect", link.process.stderr.readline().split()[-1])
    assert "it uses no keys" in fadelink("ctl", "stop", *connect, *key("viewer"), status=2).stderr
    link.run_on(5)
    fadelink("ctl", "stop", *connect)
    link.result()


def test_a_node_that_awaits_its_welcome_can_be_interrupted(fadelink, keys):
    scenario, entrance = fadelink.scenario(ENDLESS), free_endpoint()
    launcher, hub = start_launcher(fadelink, scenario, *GUARDED)
    node, = start_keyed_nodes(fadelink, scenario, hub, "--listen", entrance, roles=["rx"])
    with zmq.Context() as context, context.socket(zmq.PUSH) as early:
        early.curve_secretkey, early.curve_publickey = keys("channel.key"), keys("channel.pub")
        early.curve_serverkey = keys("rx.pub")
        with early.get_monitor_socket(zmq.EVENT_CONNECTED | zmq.EVENT_HANDSHAKE_SUCCEEDED) as news:
            early.connect(entrance)
            assert news.poll(60_000) and recv_monitor_message(news)["event"] == zmq.EVENT_CONNECTED
            assert not news.poll(300)
            node.terminate()
            finish(node, 130)
            early.disable_monitor()
    launcher.terminate()
    launcher.communicate()


def test_an_input_admits_only_the_node_before_it(fadelink, keys, tmp_path):
    scenario, entrance = fadelink.scenario(ENDLESS), free_endpoint()
    launcher, hub = start_launcher(fadelink, scenario, *GUARDED, "--speed", 1, "--out", "far")
    start_keyed_nodes(fadelink, scenario, hub, "--listen", entrance, roles=["rx"])
    with zmq.Context() as context, context.socket(zmq.PUSH) as intruder:
        # The launcher lists this key, and it connects before the receiver knows whom to admit.
        intruder.curve_secretkey, intruder.curve_publickey = keys("tx.key"), keys("tx.pub")
        intruder.curve_serverkey = keys("rx.pub")
        verdicts = zmq.EVENT_HANDSHAKE_SUCCEEDED | zmq.EVENT_HANDSHAKE_FAILED_AUTH
        with intruder.get_monitor_socket(verdicts | zmq.EVENT_CONNECTED) as monitor:
            monitor.rcvtimeo = 60_000
            intruder.connect(entrance)
            assert recv_monitor_message(monitor)["event"] == zmq.EVENT_CONNECTED
            start_keyed_nodes(fadelink, scenario, hub, roles=["tx", "channel"])
            assert recv_monitor_message(monitor)["event"] == zmq.EVENT_HANDSHAKE_FAILED_AUTH
            intruder.disable_monitor()
    wait_for_frames(tmp_path / "far")
    fadelink("ctl", "stop")
    finish(launcher, 0)


def test_another_scenario_is_refused_by_name(fadelink, keys):
    scenario = fadelink.scenario(BUSY_LINK)
    launcher, hub = start_launcher(fadelink, scenario, *GUARDED)
    node, = start_keyed_nodes(fadelink, scenario, hub, "--seed", 99, roles=["rx"])
    for process in (launcher, node):
        assert "(rx) has a different scenario" in finish(process, 2).stderr


def test_another_version_is_refused_by_name(fadelink, keys):
    launcher, hub = start_launcher(fadelink, fadelink.scenario(BUSY_LINK), *GUARDED)
    with zmq.Context() as context, context.socket(zmq.DEALER) as node:
        node.curve_secretkey, node.curve_publickey = keys("tx.key"), keys("tx.pub")
        node.curve_serverkey, node.linger = keys("launcher.pub"), 0
        node.connect(hub)
        node.send(b"\x12\x07\x08\x63\x12\x039.9")  # hello {protocol: 99, version: "9.9"}
        assert "(tx) is fadelink 9.9 with protocol version 99" in finish(launcher, 2).stderr


@pytest.mark.parametrize("secure", [True, False], ids=["keys", "insecure"])
def test_three_hosts_give_the_local_results(fadelink, keys, hosts, secure):  # noqa: F811
    scenario, nodes = fadelink.scenario(BUSY_LINK), []
    for role, host in zip(reversed(ROLES), hosts.values()):
        nodes.append(start_on(fadelink, host, fadelink.executable, role, scenario, "--connect", HUB,
                              *(key(role) if secure else ["--insecure"])))
        assert "Joining" in nodes[-1].stderr.readline()
    launcher = start_on(fadelink, hosts[ADDRESSES[0]], fadelink.executable, "run", scenario,
                        "--json", "--out", "far", "--no-spawn", "--listen", "tcp://*:5600",
                        *(GUARDED if secure else ["--insecure"]))
    assert_as_local(fadelink, scenario, launcher, nodes)


def test_a_node_that_the_others_cannot_reach_is_named(fadelink, hosts):  # noqa: F811
    words = (fadelink.scenario(BUSY_LINK), "--insecure")
    launcher = start_on(fadelink, hosts[ADDRESSES[0]], fadelink.executable, "run", *words,
                        "--no-spawn", "--listen", "tcp://*:5600")
    for role, host, hub in zip(ROLES, hosts.values(), ("tcp://127.0.0.1:5600", HUB, HUB)):
        start_on(fadelink, host, fadelink.executable, role, *words, "--connect", hub)
    assert "(tx) listens where only its own host can reach it" in finish(launcher, 2).stderr


def test_the_howto(fadelink, hosts, repository, tmp_path):  # noqa: F811
    page = (repository / "docs" / "hosts.md").read_text("utf-8")
    make_keys, *run, steer = re.findall(r"```sh\n(.*?)```", page, flags=re.S)
    environment = {**os.environ, "PATH": f"{fadelink.executable.parent}:{os.environ['PATH']}"}

    def start(block):
        named = re.match(r"# On (\S+)", block)
        return start_on(fadelink, hosts[named[1] if named else ADDRESSES[0]], "bash", "-ec", block,
                        env=environment)

    finish(start(make_keys), 0)
    processes = [start(block.replace("\nfadelink", "\nexec fadelink")) for block in run]
    wait_for_frames(tmp_path / "results")
    assert "loss goes to 6 dB" in finish(start(steer), 0).stdout
    for process in processes:
        finish(process, 0)
