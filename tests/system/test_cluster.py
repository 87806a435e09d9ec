"""The lines that docs/sweeps.md gives for Slurm and GNU parallel, run as they are printed."""

import os
import re
import subprocess

import pytest

AWAIT_JOBS = 'while [ -n "$(squeue --noheader)" ]; do sleep 0.3; done\n'


def example(repository, word):
    blocks = re.findall(r"```sh\n(.*?)```", (repository / "docs/sweeps.md").read_text(), re.S)
    (block,) = [block for block in blocks if word in block]
    return block


@pytest.fixture
def shell(fadelink, repository, tmp_path):
    """Runs a script as if in a checkout, with fadelink on the PATH."""
    for name in ("docs", "scenarios"):
        (tmp_path / name).symlink_to(repository / name)
    path = f"{fadelink.executable.parent}:{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "PARALLEL_HOME": str(tmp_path)}

    def run(script, *wrapper):
        process = subprocess.run([*wrapper, "bash", "-ec", script], cwd=tmp_path, env=environment,
                                 stdin=subprocess.DEVNULL, capture_output=True, text=True,
                                 timeout=300)
        if process.returncode == 77:
            pytest.skip(f"no Slurm cluster: {process.stderr.strip()}")
        assert process.returncode == 0, process.stderr
    return run


def check_merged(fadelink, folder):
    fadelink("sweep", "scenarios/textbook.yaml", "--vary", "channel.snr=0:14:1", "--out", "whole")
    assert len(list(folder.glob("curves/shard-*/sweep.json"))) == 8
    assert (folder / "curves/sweep.csv").read_bytes() == (folder / "whole/sweep.csv").read_bytes()


def test_a_slurm_job_array(fadelink, shell, repository, tmp_path):
    script = example(repository, "sbatch") + AWAIT_JOBS
    shell(script, "bash", repository / "tests/system/support/with-slurm")
    check_merged(fadelink, tmp_path)


def test_gnu_parallel(fadelink, shell, repository, tmp_path):
    shell(example(repository, "parallel"))
    check_merged(fadelink, tmp_path)
