# Every Gray mapping from one 256QAM table.
#
# The link steps through the uncoded modes with 3GPP's labels, each 2 dB above its 1% point. 16QAM
# uses a descriptor of this scenario's own, which sends the two sign bits first.
duration: 2.5s
link:
  labeling: 3gpp
  descriptors: ["b1 1 0 ~b3  b2 1 0 ~b4"]
transmitter:
  mode: bpsk
  adapt: off
channel:
  snr: 35dB
timeline:
  - {at: 0s, power: -23dB}
  - {at: 0.5s, mode: qpsk, power: -19.8dB}
  - {at: 1s, mode: 16qam, power: -12.7dB}
  - {at: 1.5s, mode: 64qam, power: -6.4dB}
  - {at: 2s, mode: 256qam, power: 0dB}
expect:
  - mode_switches == 4
  - frames_lost <= 2
  - sync_losses <= 1
