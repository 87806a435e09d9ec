"""Stock GNU Radio blocks around a channel: sends IN, tagged, and saves what comes back as OUT.

Usage: flowgraph.py PATTERN TAGS SEND RECEIVE IN OUT. It prints the tags sent and those received.
"""

import json
import sys
import time

import numpy as np
import pmt
from gnuradio import blocks, gr, zeromq

pattern, with_tags, send, receive, source_file, sink_file = sys.argv[1:]
samples = np.fromfile(source_file, np.complex64)
vectors = [getattr(pmt, f"init_{kind}vector")(3, [1, 2, 3])
           for kind in "u8 s8 u16 s16 u32 s32 u64 s64 f32 f64 c32 c64".split()
           if hasattr(pmt, f"init_{kind}vector")]
values = [pmt.PMT_T, pmt.PMT_F, pmt.PMT_NIL, pmt.intern("text"), pmt.from_long(-5),
          pmt.from_long(2**40), pmt.from_uint64(2**63), pmt.from_double(0.25),
          pmt.from_complex(1 - 2j), pmt.cons(pmt.PMT_T, pmt.from_long(1)),
          pmt.make_vector(2, pmt.from_double(3)), pmt.to_pmt({"a": 1, "b": (2, "c")}),
          pmt.make_tuple(pmt.from_uint64(7), pmt.from_double(0.5)), *vectors]
offsets = np.linspace(0, len(samples) - 1, len(values)).astype(int)
tags = [gr.python_to_tag((int(offset), pmt.intern(f"key{offset}"), value, pmt.intern("test")))
        for offset, value in zip(offsets, values)]

settings = (100, with_tags == "on", -1, *(["iq"] if pattern == "pub" else []))
make_sink, make_source = {"push": (zeromq.push_sink, zeromq.pull_source),
                          "pub": (zeromq.pub_sink, zeromq.sub_source),
                          "rep": (zeromq.rep_sink, zeromq.req_source)}[pattern]
graph = gr.top_block()
sink = make_sink(gr.sizeof_gr_complex, 1, send, *settings)
received = blocks.vector_sink_c()
# A publisher drops what it sends before anyone subscribes, so that one sends again and again.
chain = [blocks.vector_source_c(samples, pattern == "pub", 1, tags)]
if pattern == "pub":
    chain.append(blocks.throttle(gr.sizeof_gr_complex, 1e6))
graph.connect(*chain, sink)
graph.connect(make_source(gr.sizeof_gr_complex, 1, receive, *settings),
              blocks.head(gr.sizeof_gr_complex, len(samples)), received)
graph.start()
while len(received.data()) < len(samples):
    time.sleep(0.1)
graph.stop()
graph.wait()

np.array(received.data(), np.complex64).tofile(sink_file)
print(json.dumps([[(tag.offset, str(tag.key), pmt.serialize_str(tag.value).hex()) for tag in some]
                  for some in (tags, received.tags())]))
