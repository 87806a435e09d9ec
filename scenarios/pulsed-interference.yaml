# Pulsed interference: each pulse costs the frames that it touches, and no more.
#
# A radar 25 dB above the noise sends a 100 us pulse every 50 ms for three seconds. A pulse touches
# 1.05 frames on average, so the 60 of them hit 63 frames in 1465: 4.3%. Lock must be back on the
# very next frame, and the link must be as fast afterwards as before.
duration: 6s
transmitter:
  mode: 64qam-tcm
channel:
  snr: 25dB
timeline:
  - {at: 1s, snr: 0dB, for: 100us, every: 50ms, count: 60}
expect:
  - {to: 0.99s, that: goodput_bps > 4.5Mbps} # 64qam-tcm delivers 4.67
  - {from: 1s, to: 4s, that: fer < 6%}
  - {from: 1s, to: 4s, that: goodput_bps > 4.2Mbps} # No slower mode would help.
  - worst_outage_frames <= 3
  - {from: 5s, that: goodput_bps > 4.5Mbps}
