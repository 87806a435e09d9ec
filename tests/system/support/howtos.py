"""Running the commands of a page under docs/."""

import os
import re
import signal
import subprocess

import pytest

from support.radios import free_endpoint


@pytest.fixture
def howto(fadelink, repository, tmp_path):
    """Starts the commands under some headings of a page, each endpoint moved to a free one.

    `words` maps any other words of the commands, such as ports, to their replacements.
    """
    (tmp_path / "docs").symlink_to(repository / "docs")
    started = []

    def start(page, *headings, words=None):
        sections = re.split(r"^## ", (repository / "docs" / page).read_text("utf-8"), flags=re.M)
        script = "".join(block for section in sections if section.startswith(headings or "")
                         for block in re.findall(r"```sh\n(.*?)```", section, flags=re.S))
        endpoints = {old: free_endpoint() for old in re.findall(r"tcp://[\d.]+:\d+", script)}
        script = re.sub(r"tcp://[\d.]+:\d+", lambda found: endpoints[found[0]], script)
        script = re.sub(r"\w+", lambda word: str((words or {}).get(word[0], word[0])), script)
        path = f"{fadelink.executable.parent}:{os.environ['PATH']}"
        started.append(subprocess.Popen(["bash", "-ec", script], start_new_session=True,
                                        **fadelink.options({"env": {**os.environ, "PATH": path}})))
        return started[-1], list(endpoints.values())

    yield start
    for process in started:
        if process.returncode != 0:
            os.killpg(process.pid, signal.SIGKILL)
