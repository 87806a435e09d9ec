# 16QAM that survives quarter turns of the carrier.
#
# Without pilots, a receiver cannot see a slip of 90 degrees in plain 16QAM: in the first second,
# each slip turns the rest of its frame to nonsense. In the second, 16qam-rot sends the quadrant
# differentially, and a slip costs one bit of one symbol.
duration: 2s
transmitter:
  mode: 16qam
  adapt: off
receiver:
  sync: search
channel:
  snr: 28dB
timeline:
  - {at: 1s, mode: 16qam-rot}
  - {at: 50ms, phase_jump: 90deg, every: 100ms}
expect:
  - {to: 1s, that: bit_errors > 1000}
  - {from: 1.01s, that: bit_errors <= 10}
  - {from: 1.01s, that: max(bit_errors) == 1}
