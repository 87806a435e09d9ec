"""Where --udp-listen may listen. Every run here is in a network namespace with only loopback."""

import re
import subprocess

import pytest

from support.processes import sockets  # noqa: F401

ALONE = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]


@pytest.fixture
def listen(fadelink):
    if subprocess.run([*ALONE, "true"], stderr=subprocess.DEVNULL).returncode:
        pytest.skip("making a network namespace needs ip, CAP_SYS_ADMIN and CAP_NET_ADMIN")

    def run(address, *words, status):
        command = fadelink.command(["run", fadelink.scenario("duration: 10ms"), "--in-process",
                                    "--udp-listen", address, "--udp-to", 5001, *words])
        process = subprocess.run([*ALONE, *command], timeout=60, **fadelink.options({}))
        assert process.returncode == status, process.stderr
        return process.stderr
    return run


@pytest.mark.parametrize("address", ["0.0.0.0:5000", "[::]:5000", "10.77.0.1:5000"])
def test_beyond_loopback_is_refused(listen, address):
    assert re.search("beyond loopback.*--insecure", listen(address, status=2))


@pytest.mark.parametrize("words", ["127.0.0.2:5000", "0.0.0.0:5000 --insecure"])
def test_loopback_or_insecure_listens(listen, words):
    assert f"Carrying UDP from {words.split()[0]} to" in listen(*words.split(), status=0)


def test_insecure_opens_udp_beside_a_keyed_control(fadelink, listen):
    fadelink("keygen", "own")
    keyed = ("--control", "tcp://127.0.0.1:5601", "--key", "own.key", "--allow", "own.pub")
    assert "beyond loopback" in listen("0.0.0.0:5000", *keyed, status=2)
    assert "Viewers can --connect" in listen("0.0.0.0:5000", *keyed, "--insecure", status=0)
