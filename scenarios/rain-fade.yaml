# A Ka-band rain fade on a geostationary link, where every report is half a second old.
#
# A storm cell crosses the 20 GHz downlink and takes 13 dB, at half a decibel a second. That is a
# quarter of a decibel in each round trip, so the transmitter can stay ahead of it, and walks down
# the ladder and back. The slight Rician fading stands for scintillation, 0.2 dB rms.
duration: 70s
link:
  symbol_rate: 128kBd
  feedback_delay: 260ms # up to the satellite and down again, as on the way out
transmitter:
  mode: 32qam-tcm
channel:
  snr: 18.5dB
  delay: 260ms
  fading: {model: rician, k_factor: 30dB, doppler: 0.3Hz}
timeline:
  - {at: 5s, loss: 13dB, over: 26s}
  - {at: 37s, loss: 0dB, over: 26s}
expect:
  - fer < 2% # the target is 1%
  - efficiency > 90%
  - sync_losses <= 2
  # In clear sky 32qam-tcm fits, needing 16.7 dB. The 5.5 dB that the rain leaves is enough for
  # qpsk-1/2, which delivers 117 kbit/s, and part of the time for qpsk-2/3, which delivers 157.
  - {from: 1s, to: 5s, that: mode_share(32qam-tcm) > 90%}
  - {from: 32s, to: 37s, that: goodput_bps > 110kbps}
  - {from: 32s, to: 37s, that: goodput_bps < 157kbps}
  - {from: 65s, that: mode_share(32qam-tcm) > 90%}
