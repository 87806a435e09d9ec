"""The messages of proto/controller.proto, compiled on import, so that they are never stale."""

import importlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from types import ModuleType

FILES = ["proto/controller.proto", "proto/report.proto"]


def compile_messages() -> ModuleType:
    folders = Path(__file__).resolve().parents
    root = next((folder for folder in folders if (folder / FILES[0]).exists()), None)
    if root is None:
        sys.exit(f"copy fadelink's proto folder into {folders[0]}")
    if not shutil.which("protoc"):
        sys.exit("protoc is missing: install the package protobuf-compiler")
    with tempfile.TemporaryDirectory() as out:
        subprocess.run(["protoc", f"--python_out={out}", *FILES], cwd=root, check=True)
        sys.path.insert(0, out)
        module = importlib.import_module("proto.controller_pb2")
        sys.path.remove(out)
    return module


pb = compile_messages()
