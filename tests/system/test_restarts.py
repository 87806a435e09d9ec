"""A node that comes back, or whose connection does, never passes for a bad channel."""

import json
import select
import socket
import threading

import pytest

from conftest import read_rows
from support.processes import ROLES, finish, start_launcher, start_nodes, wait_for_frames
from support.processes import sockets  # noqa: F401

SLOW = "{duration: 60s, link: {symbol_rate: 50kBd, frame_symbols: 512}}"


def assert_failed_and_true_so_far(fadelink, launcher, role):
    process = finish(launcher, 3)
    assert role in process.stderr and not json.loads(process.stdout)["complete"]
    frames = read_rows(fadelink.folder / "out" / "frames.csv")
    whole = fadelink.run(SLOW, "--in-process", "--set", f"duration={len(frames) * 10.24}ms")
    assert frames and frames == whole.frames


@pytest.mark.parametrize("role", ROLES)
def test_a_restarted_node_fails_the_run(fadelink, role):
    scenario = fadelink.scenario(SLOW)
    launcher, hub = start_launcher(fadelink, scenario, "--out", "out", "--speed", 1,
                                   listen="ipc://hub")
    nodes = start_nodes(fadelink, scenario, hub)
    wait_for_frames(fadelink.folder / "out")
    nodes.pop(role).kill()
    again = start_nodes(fadelink, scenario, hub, [role])[role]
    assert_failed_and_true_so_far(fadelink, launcher, role)
    for node in nodes.values():
        finish(node, 3)
    again.terminate()  # if it came too late to be turned away, it awaits the next launcher
    assert again.wait(timeout=60) != 0
    fadelink("run", fadelink.scenario("duration: 10ms"))  # clears up after the killed node


def relay(server, port, cut):
    """Passes the first connection on to the port, until it is cut."""
    with server.accept()[0] as near, socket.create_connection(("127.0.0.1", port)) as far:
        while not cut.is_set():
            for end in select.select([near, far], [], [], 0.05)[0]:
                (far if end is near else near).sendall(end.recv(1 << 16))


def test_a_dropped_connection_to_the_launcher_fails_the_run(fadelink):
    scenario = fadelink.scenario(SLOW)
    launcher, hub = start_launcher(fadelink, scenario, "--out", "out", "--speed", 1)
    cut = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = int(hub.rsplit(":", 1)[1])
        threading.Thread(target=relay, args=(server, port, cut), daemon=True).start()
        nodes = start_nodes(fadelink, scenario, hub, ["tx", "channel"])
        detour = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        nodes |= start_nodes(fadelink, scenario, detour, ["rx"])
        try:
            wait_for_frames(fadelink.folder / "out")
        finally:
            cut.set()
        assert_failed_and_true_so_far(fadelink, launcher, "rx")
        for node in nodes.values():
            finish(node, 3)
