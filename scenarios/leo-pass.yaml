# A LEO satellite passes overhead: 18 kHz of Doppler swing, as the signal swells by 10 dB.
#
# The orbit is 550 km high and the carrier is 401 MHz. The eight minutes above 10 degrees of
# elevation are played in eight seconds, so the shift also changes 60 times faster than it really
# would. The receiver is told nothing of it. The loss is that of the range, over the zenith's.
duration: 8s
link:
  feedback_delay: 10ms
transmitter:
  mode: qpsk-1/2
  adapt: mode
channel:
  snr: 18dB
  delay: 4ms
  loss: 10.4dB
  frequency_offset: 9.2kHz
timeline:
  - {at: 0s, over: 1s, loss: 8.2dB, frequency_offset: 8.9kHz}
  - {at: 1s, over: 1s, loss: 5.5dB, frequency_offset: 8.2kHz}
  - {at: 2s, over: 0.5s, loss: 3.8dB, frequency_offset: 7.4kHz}
  - {at: 2.5s, over: 0.5s, loss: 2.1dB, frequency_offset: 6kHz}
  - {at: 3s, over: 0.5s, loss: 0.6dB, frequency_offset: 3.6kHz}
  - {at: 3.5s, over: 0.5s, loss: 0dB, frequency_offset: 0Hz}
  - {at: 4s, over: 0.5s, loss: 0.6dB, frequency_offset: -3.6kHz}
  - {at: 4.5s, over: 0.5s, loss: 2.1dB, frequency_offset: -6kHz}
  - {at: 5s, over: 0.5s, loss: 3.8dB, frequency_offset: -7.4kHz}
  - {at: 5.5s, over: 0.5s, loss: 5.5dB, frequency_offset: -8.2kHz}
  - {at: 6s, over: 1s, loss: 8.2dB, frequency_offset: -8.9kHz}
  - {at: 7s, over: 1s, loss: 10.4dB, frequency_offset: -9.2kHz}
expect:
  - {to: 1s, that: recovery_time < 20ms} # pulling in 0.92% of the symbol rate
  - fer < 1%
  - efficiency > 95%
  # Overhead the shift changes fastest, and there is 17.4 dB or more for a mode that needs 16.7.
  - {from: 3.6s, to: 4.4s, that: mode_share(32qam-tcm) > 95%}
  # A fixed link would be held to what suits the horizon: qpsk-3/4, at 1.38 Mbit/s.
  - goodput_bps > 2.2Mbps
