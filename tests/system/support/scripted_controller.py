"""A controller for the tests. It logs each request, and at frame 20 does the deed that it is given.

It starts a child that would linger, and notes both process ids in the file `pids`.
"""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import zmq
from google.protobuf.json_format import MessageToDict

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "docs" / "examples" / "controller"))
from messages import pb  # noqa: E402

deed = sys.argv[1]
child = subprocess.Popen(["sleep", "120"])
Path("pids").write_text(f"{os.getpid()} {child.pid}")
print("chatter on stdout", flush=True)


def answer_to(question):
    answer = pb.Answer(frame=question.frame, mode=2 if question.frame < 15 else 7, power_db=-1)
    if question.frame < 20:
        return [answer.SerializeToString()]
    answer.power_db = -2.5
    answer.reason = 'mine, "quoted"\nand 2 lines'
    if question.frame > 20:
        return [answer.SerializeToString()]
    Path("reached").touch()
    if deed.startswith("{"):
        for field, value in json.loads(deed).items():
            setattr(answer, field, value)
    elif deed == "exit":
        sys.exit(7)
    elif deed == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    elif deed in ("ponder", "stall"):
        time.sleep(3 if deed == "ponder" else 120)
    whole = answer.SerializeToString()
    return {"garbage": [b"\xff\xff"], "parts": [whole, whole], "huge": [whole * 9999],
            "empty": [b""]}.get(deed, [whole])


socket = zmq.Context().socket(zmq.REP)
socket.rcvtimeo = 60_000
socket.bind(os.environ["FADELINK_CONTROLLER"])
with open("requests", "w", buffering=1) as log:
    while True:
        request = pb.Request.FromString(socket.recv())
        print(json.dumps(MessageToDict(request, preserving_proto_field_name=True)), file=log)
        asked = request.HasField("question")
        socket.send_multipart(answer_to(request.question) if asked else [b""])
