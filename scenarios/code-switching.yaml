# Additional information by switching codes, at no cost in bandwidth.
#
# For each block of 64 symbols, two side bits choose which of four encoders is heard. The receiver
# runs four trellises, and the surviving path gives the data and the side bits at once. The link
# runs just above 8psk-tcm's 1% point, and still carries its full 1.86 Mbit/s.
duration: 4s
link:
  side_channel: {method: switch, block: 64, encoders: 4, space: signal}
transmitter:
  adapt: off
channel:
  snr: 10.3dB
timeline:
  - {at: 0.1s, message: "Hello from the side channel", every: 100ms, count: 30}
expect:
  - messages_received == 30
  - side_bit_errors < 20
  - fer < 1%
  - goodput_bps > 1.83Mbps
