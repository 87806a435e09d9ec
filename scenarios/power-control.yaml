# Power control from the min-metric sum, across a long feedback delay.
#
# The mode stays put and the transmitter sends the least power that meets the target. Each report
# is half a second old, so the loop must allow for the steps that are still on their way, or it
# would oscillate. 16qam-tcm loses 1% of its frames at 13.5 dB.
duration: 10s
link:
  feedback_delay: 500ms
transmitter:
  mode: 16qam-tcm
  adapt: power
channel:
  snr: 25dB
timeline:
  - {at: 4s, loss: 6dB}
expect:
  - {from: 0.6s, to: 3.99s, that: snr_db > 13.3dB}
  - {from: 0.6s, to: 3.99s, that: snr_db < 14.5dB}
  # Nothing can be done about the step until the first report of it arrives.
  - {from: 4s, that: recovery_time < 0.6s}
  - {from: 4.7s, that: snr_db > 13.3dB}
  - {from: 4.7s, that: snr_db < 14.5dB}
  - {from: 4.7s, that: fer < 2%}
