"""Checks that includes point one way, and that the cores include nothing that does I/O.

Usage: includes.py FILE..., with paths from the repository's root.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A folder may include from itself and from the layers below its own.
LAYERS = [
    ["proto"],
    ["nodes/base"],
    ["nodes/modem", "nodes/wire"],
    ["channel", "control", "nodes/rx", "nodes/tx"],
    ["tools"],
    ["tests"],
]
HEIGHTS = {folder: height for height, layer in enumerate(LAYERS) for folder in layer}

# These are cores, except for their files named *shell*. <stdio.h> is let in for snprintf, so its
# streams are looked for by name.
CORES = {"channel", "nodes/modem", "nodes/rx", "nodes/tx"}
IO_HEADER = re.compile(
    r"(uv|zmq|unistd|fcntl|time|signal|poll|pthread|threads|dirent|netdb|n?curses)\.h"
    r"|(sys|net|netinet|arpa|nodes/wire)/.*|.*shell.*"
)
IO_CALL = re.compile(r"\b(f?open|fread|fwrite|f?printf|f?puts|fgets|perror|getenv)\(")
INCLUDE = re.compile(r'\s*#\s*include\s*([<"])([^>"]+)')


def folder_of(path: str) -> str | None:
    return next((folder for folder in HEIGHTS if path.startswith(folder + "/")), None)


def faults_in(line: str, home: str, is_core: bool) -> Iterator[str]:
    if is_core and (call := IO_CALL.search(line)):
        yield f"a core does no I/O: move this {call[1]} to its shell"
    include = INCLUDE.match(line)
    if not include:
        return
    bracket, header = include.groups()
    if is_core and IO_HEADER.fullmatch(header):
        yield f"a core does no I/O: only its shell may include {header}"
    if bracket == "<":
        return
    target = folder_of(header)
    if target is None or ".." in header:
        yield f"name {header} from the repository's root"
    elif target != home and HEIGHTS[target] >= HEIGHTS[home]:
        yield f"includes point one way: {home} may not include from {target}"


def faults(path: Path) -> Iterator[str]:
    home = folder_of(path.as_posix())
    if home is None:
        yield f"{path}: this folder is in no layer"
        return
    is_core = home in CORES and "shell" not in path.name
    for number, line in enumerate(path.read_text("utf-8").splitlines(), 1):
        for fault in faults_in(line, home, is_core):
            yield f"{path}:{number}: {fault}"


if __name__ == "__main__":
    sys.exit("\n".join(fault for name in sys.argv[1:] for fault in faults(Path(name))) or None)
