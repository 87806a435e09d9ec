# Ten seconds in the life of a link: it rides out a deep fade and a phase jump.
#
# The channel starts good enough for the fastest mode, with power to spare. As it fades by 16 dB
# the transmitter first spends that power, then steps down the ladder of modes, and climbs back
# afterwards. Each step up is announced on the side channel. Later the carrier's phase jumps in the
# middle of a frame; the receiver finds the place, turns the rest back and delivers the frame.
duration: 10s
link:
  side_channel: auto
transmitter:
  mode: 64qam-tcm
  target_fer: 0.01%
  modes: [bpsk-1/2, qpsk-1/2, qpsk-3/4, 8psk-tcm, 16qam-tcm, 64qam-tcm]
channel:
  snr: 25dB
timeline:
  - {at: 1s, loss: 16dB, over: 2s}
  - {at: 3.5s, message: "still here"}
  - {at: 4.5s, loss: 0dB, over: 2s}
  - {at: 8s, phase_jump: 90deg}
expect:
  - fer < 0.2%
  - efficiency > 95%
  - messages_received == 1
  - {from: 3.1s, to: 4.5s, that: mode == qpsk-3/4}
  - {from: 7s, that: mean_power_db < -3dB}
  - {from: 7.99s, to: 8.01s, that: frames_lost == 0}
