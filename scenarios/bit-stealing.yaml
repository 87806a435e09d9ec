# Additional information by stealing coded bits.
#
# One coded bit in 12 is overwritten with a side bit, and the decoder treats it as erased. That
# costs the data about half a decibel. The stolen bits are uncoded, so some 4% of them are wrong
# here; messages have a code of their own and arrive all the same. Nothing marks where the pattern
# starts: the receiver finds the offset with the least min-metric sum.
duration: 4s
link:
  side_channel: {method: steal, period: 12, blind: on}
transmitter:
  mode: qpsk-1/2
  adapt: off
channel:
  snr: 5dB
timeline:
  - {at: 0.1s, message: "Hello from the stolen bits", every: 100ms, count: 30}
expect:
  - messages_received == 30
  # Q(sqrt(Es/N0)) is 3.77% of 627,000 side bits.
  - side_bit_errors > 22500
  - side_bit_errors < 24700
  - fer < 1%
