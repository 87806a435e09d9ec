"""A GNU Radio flowgraph whose channel is `fadelink impair`; docs/radios.md shows how to run it.

It sends QPSK with a tag on every thousandth symbol, takes it back, and measures what happened.
Every block is a stock one.
"""

import argparse
import math
import random
import time

import pmt  # type: ignore[import]
from gnuradio import blocks, gr, zeromq  # type: ignore[import]

TIMEOUT_MS = 100
PASS_TAGS = True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--send", default="tcp://127.0.0.1:5555", help="impair's --from")
    parser.add_argument("--receive", default="tcp://127.0.0.1:5556", help="impair's --to")
    parser.add_argument("--samples", type=int, default=100_000)
    options = parser.parse_args()

    points = [complex(i, q) / math.sqrt(2) for i in (1, -1) for q in (1, -1)]
    sent = random.choices(points, k=options.samples)
    tags = [gr.python_to_tag((offset, pmt.intern("packet"), pmt.from_long(number), pmt.PMT_F))
            for number, offset in enumerate(range(0, len(sent), 1000))]
    size = gr.sizeof_gr_complex

    # A ZeroMQ sink binds its endpoint, and a ZeroMQ source connects to fadelink's.
    graph = gr.top_block()
    transmitter = blocks.vector_source_c(sent, False, 1, tags)
    to_channel = zeromq.push_sink(size, 1, options.send, TIMEOUT_MS, PASS_TAGS)
    from_channel = zeromq.pull_source(size, 1, options.receive, TIMEOUT_MS, PASS_TAGS)
    receiver = blocks.vector_sink_c()
    graph.connect(transmitter, to_channel)
    graph.connect(from_channel, receiver)

    # A ZeroMQ source never ends, so the graph is stopped once everything is back.
    graph.start()
    while len(receiver.data()) < len(sent):
        time.sleep(0.1)
    graph.stop()
    graph.wait()

    received = receiver.data()
    error_power = sum(abs(y - x) ** 2 for x, y in zip(sent, received)) / len(sent)
    snr_db = -10 * math.log10(error_power) if error_power else math.inf
    print(f"{len(received)} samples and {len(receiver.tags())} tags came back, at {snr_db:.2f} dB")


if __name__ == "__main__":
    main()
