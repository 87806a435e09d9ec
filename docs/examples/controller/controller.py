"""A controller for `adapt: external`: the fastest mode that fits, at the least power it needs."""

import math
import os
from typing import Any

import zmq

from messages import pb

MARGIN_DB = 1.0


def decide(link: Any, question: Any) -> Any:
    """From the Greeting and a Question to an Answer."""
    if not question.report.snr_known:
        return pb.Answer(mode=link.ladder[0].number, power_db=link.max_power_db)
    # The report is of an older frame, so take out the power at which that one was sent.
    channel_db = question.report.snr_estimate_db - question.described.power_db
    best_db = channel_db + link.max_power_db
    mode = link.ladder[0]
    for rung in link.ladder:
        # A step up needs twice the margin, or the estimate's noise would make the mode flap.
        margins = 1 if rung.number == question.last_mode else 2
        if best_db >= rung.needed_snr_db + margins * MARGIN_DB:
            mode = rung
    power_db = mode.needed_snr_db + MARGIN_DB - channel_db
    steady = abs(power_db - question.last_power_db) < 0.5
    power_db = question.last_power_db if steady else math.ceil(power_db * 4) / 4
    return pb.Answer(
        mode=mode.number, power_db=min(max(power_db, link.min_power_db), link.max_power_db),
        reason=f"{best_db:.1f} dB at full power; {mode.name} needs {mode.needed_snr_db:.1f} dB")


with zmq.Context() as context, context.socket(zmq.REP) as socket:
    socket.bind(os.environ["FADELINK_CONTROLLER"])
    link = pb.Request.FromString(socket.recv()).greeting
    socket.send(b"")
    while (request := pb.Request.FromString(socket.recv())).HasField("question"):
        answer = decide(link, request.question)
        answer.frame = request.question.frame
        socket.send(answer.SerializeToString())
    socket.send(b"")
