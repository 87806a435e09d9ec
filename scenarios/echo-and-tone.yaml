# The min-metric sum sees what a power meter cannot.
#
# First an echo arrives, 2.5 symbols late. The taps share unit power, so the received power does not
# move. Then a tone comes on, 15 dB under the signal, and adds 0.14 dB to it. Each spoils the symbols
# far more than the noise does. The sum measures just that, so the transmitter steps down to a mode
# that works, and back up afterwards.
#
# Either leaves a ratio of signal to noise and interference of 14.9 dB: 1 / (10^-1.5 + 10^-3).
duration: 5s
transmitter:
  mode: 64qam-tcm
  adapt: mode
channel:
  snr: 30dB
  multipath:
    - {delay: 0s}
    - {delay: 2.5us, power: -15dB, phase: 90deg}
  echo_gain: off
  tone: {power: off, frequency: 23kHz}
timeline:
  - {at: 1s, echo_gain: 0dB, for: 1s}
  - {at: 3s, tone: -15dB, for: 1s}
expect:
  # The signal's power, over that of the noise, is the same on every frame.
  - snr_db > 29.9dB
  - snr_db < 30.1dB
  - {to: 0.9s, that: mean(snr_estimate_db) > 29dB}
  # The echo.
  - {from: 1.2s, to: 1.9s, that: mean(snr_estimate_db) > 14dB}
  - {from: 1.2s, to: 1.9s, that: mean(snr_estimate_db) < 16dB}
  - {from: 1.2s, to: 1.9s, that: fer < 3%}
  - {from: 2.5s, to: 2.9s, that: mode == 64qam-tcm}
  # The tone.
  - {from: 3.2s, to: 3.9s, that: mean(snr_estimate_db) > 14dB}
  - {from: 3.2s, to: 3.9s, that: mean(snr_estimate_db) < 16dB}
  - {from: 3.2s, to: 3.9s, that: fer < 3%}
  - {from: 4.5s, that: mode == 64qam-tcm}
