"""Hosts for the tests: network namespaces on one bridge, with no way out."""

import os
import shutil
import subprocess

import pytest

from support.processes import wait_until

ADDRESSES = ("10.77.0.1", "10.77.0.2", "10.77.0.3")


def inside(holder):
    return ["nsenter", "--target", str(holder.pid), "--net"]


def configure(holder, *commands):
    subprocess.run([*inside(holder), "ip", "-batch", "-"], input="\n".join(commands) + "\n",
                   text=True, check=True)


@pytest.fixture
def hosts():
    """For each address, the words that run a command on that host.

    A namespace is held by a process that ends with its input, so none outlasts the test.
    """
    if not shutil.which("ip"):
        pytest.skip("joining network namespaces needs ip, from iproute2")
    if subprocess.run(["unshare", "--net", "ip", "link", "set", "lo", "up"]).returncode:
        pytest.skip("making network namespaces needs CAP_SYS_ADMIN and CAP_NET_ADMIN")
    holders = [subprocess.Popen(["unshare", "--net", "cat"], stdin=subprocess.PIPE)
               for _ in ADDRESSES]
    own = os.readlink("/proc/self/ns/net")
    wait_until(lambda: all(os.readlink(f"/proc/{each.pid}/ns/net") != own for each in holders))
    configure(holders[0], "link add wire type bridge")
    for number, holder in enumerate(holders[1:]):
        configure(holders[0], f"link add port{number} type veth peer name wire netns {holder.pid}",
                  f"link set port{number} master wire up")
    for address, holder in zip(ADDRESSES, holders):
        configure(holder, f"address add {address}/24 dev wire", "link set wire up",
                  "link set lo up")
    yield {address: inside(holder) for address, holder in zip(ADDRESSES, holders)}
    for holder in holders:
        holder.communicate()
