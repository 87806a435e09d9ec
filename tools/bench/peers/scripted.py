"""Times numpy's noise, gr-trellis's decoder or a GNU Radio link, and prints the rate.

Usage: scripted.py NAME, with the name of the benchmark that the peer stands beside.
Where a library has several ways, the fastest counts.
"""

import importlib
import itertools
import multiprocessing
import os
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# These come without type annotations, and the lint's machine need not have them at all.
numpy, gr, blocks, channels, digital, trellis, zeromq = (
    importlib.import_module(name)
    for name in "numpy gnuradio.gr gnuradio.blocks gnuradio.channels gnuradio.digital "
    "gnuradio.trellis gnuradio.zeromq".split()
)

ROUNDS = 5
FRAME_SYMBOLS = 2048
PARITY_CHECKS = (0o11, 0o2, 0o4)
STATES = 8
WORST_SYMBOL_ERROR_RATE = 0.01
# Until the queues between the processes are full, the first two take time from the decoder.
SETTLING_S = 5.0
WINDOW_S = 0.6


@dataclass
class Mode:
    """Eight-state trellis-coded modulation, with fadelink's code and constellation."""

    size: int
    snr_db: float

    def points(self) -> list[complex]:
        if self.size == 8:
            return [1j ** (label / 2) for label in range(8)]
        subsets: list[list[complex]] = [[] for _ in range(8)]
        for y, x in itertools.product(range(8), repeat=2):
            subset = (x + y) % 2 + 2 * (x % 2) + 4 * ((x // 2 + y // 2) % 2)
            subsets[subset].append(complex(2 * x - 7, 2 * y - 7) / 42**0.5)
        return [point for row in zip(*subsets) for point in row]

    def machine(self) -> Any:
        following, labels = [], []
        for state, data in itertools.product(range(STATES), range(self.size // 2)):
            labels.append(2 * data + state % 2)
            for bit, taps in enumerate(PARITY_CHECKS):
                state ^= taps if labels[-1] >> bit & 1 else 0
            following.append(state // 2)
        return trellis.fsm(self.size // 2, STATES, self.size, following, labels)

    def data(self) -> Any:
        return numpy.random.default_rng(0).integers(self.size // 2, size=64 * FRAME_SYMBOLS)

    def transmitter(self, repeat: bool) -> list[Any]:
        return [
            blocks.vector_source_b(self.data().tolist(), repeat),
            trellis.encoder_bb(self.machine(), 0),
            digital.chunks_to_symbols_bc(self.points()),
        ]

    def channel(self) -> list[Any]:
        return [channels.channel_model(noise_voltage=10 ** (-self.snr_db / 20), taps=[1])]

    def decoder(self, in_one_block: bool = True) -> list[Any]:
        code = (self.machine(), FRAME_SYMBOLS, -1, -1)
        distances = (1, self.points(), digital.TRELLIS_EUCLIDEAN)
        if in_one_block:
            return [trellis.viterbi_combined_cb(*code, *distances)]
        return [trellis.metrics_c(self.size, *distances), trellis.viterbi_b(*code)]

    def check(self, decoded: Any) -> None:
        """The channel model moves the stream by a few symbols."""
        errors = min(
            numpy.mean(numpy.resize(numpy.roll(self.data(), lag), len(decoded)) != decoded)
            for lag in range(-8, 9)
        )
        if not errors < WORST_SYMBOL_ERROR_RATE:
            sys.exit(f"GNU Radio decoded {errors:.2g} of the symbols wrongly")


MODES = {"8psk-tcm": Mode(8, 9), "64qam-tcm": Mode(64, 19)}


def flowgraph(*chain: Any) -> Any:
    graph = gr.top_block()
    graph.connect(*chain)
    graph.chain = chain  # a graph does not keep its blocks alive
    return graph


def cpu_seconds(work: Callable[[], Any]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def noise_rate() -> float:
    """Only the drawing is timed, where fadelink also scales the noise and adds it."""
    parts = numpy.empty(1 << 15, numpy.float32)
    calls = 400
    least = float("inf")
    for kind in (numpy.random.PCG64, numpy.random.SFC64) * ROUNDS:
        draw = numpy.random.Generator(kind()).standard_normal
        least = min(
            least, cpu_seconds(lambda: [draw(dtype=parts.dtype, out=parts) for _ in range(calls)])
        )
        if abs(parts.var() - 1) > 0.1:
            sys.exit("numpy's noise has the wrong power")
    return calls * len(parts) / 2 / least


def decoder_rate(mode: Mode) -> float:
    os.environ["GR_CONF_DEFAULT_BUFFER_SIZE"] = str(1 << 20)  # which spares it wake-ups
    sink = blocks.vector_sink_c()
    flowgraph(*mode.transmitter(repeat=False), *mode.channel(), sink).run()
    received = sink.data()
    received = received[: len(received) - len(received) % FRAME_SYMBOLS]
    symbols = (1 << 25) // mode.size
    least = float("inf")
    for in_one_block in (True, False):
        sink = blocks.vector_sink_b()
        flowgraph(blocks.vector_source_c(received), *mode.decoder(in_one_block), sink).run()
        mode.check(numpy.array(sink.data()))
        for _ in range(ROUNDS):
            source = blocks.vector_source_c(received, True)
            limit = blocks.head(gr.sizeof_gr_complex, symbols)
            graph = flowgraph(source, limit, *mode.decoder(in_one_block), blocks.null_sink(1))
            least = min(least, cpu_seconds(graph.run))
    return symbols / least


def run_node(mode: Mode, place: int, folder: Path) -> None:
    """Runs the link's first, second or third process until it is ended."""
    inlet, outlet = ((gr.sizeof_gr_complex, 1, f"ipc://{folder}/{i}") for i in (place, place + 1))
    if place == 0:
        chain = [*mode.transmitter(repeat=True), zeromq.push_sink(*outlet)]
    elif place == 1:
        chain = [zeromq.pull_source(*inlet), *mode.channel(), zeromq.push_sink(*outlet)]
    else:
        chain = [zeromq.pull_source(*inlet), *mode.decoder(), blocks.file_sink(1, f"{folder}/out")]
    flowgraph(*chain).run()


def growth_per_second(path: Path) -> float:
    start, size = time.monotonic(), path.stat().st_size
    time.sleep(WINDOW_S)
    return (path.stat().st_size - size) / (time.monotonic() - start)


def link_rate(mode: Mode) -> float:
    """The chain has no framing, synchronisation or feedback. It writes a byte for each symbol."""
    with tempfile.TemporaryDirectory() as name:
        out = Path(name, "out")
        nodes = [
            multiprocessing.Process(target=run_node, args=(mode, place, Path(name)))
            for place in range(3)
        ]
        for node in nodes:
            node.start()
        try:
            time.sleep(SETTLING_S)
            rate = max(growth_per_second(out) for _ in range(ROUNDS))
        finally:
            for node in nodes:
                node.kill()
                node.join()
        mode.check(numpy.fromfile(out, numpy.uint8, count=1 << 20))
    return rate


def rate_of(name: str) -> float:
    if name == "channel/awgn":
        return noise_rate()
    kind, mode = name.split("/")
    return {"decode": decoder_rate, "link": link_rate}[kind](MODES[mode])


if __name__ == "__main__":
    print(round(rate_of(sys.argv[1])))
