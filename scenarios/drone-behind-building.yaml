# A drone flies behind a building: the direct path goes, and only reflections are left.
#
# It inspects a facade at 1 m/s, which at 2.4 GHz is a Doppler spread of 8 Hz. In sight the fading
# is Rician and mild. Round the corner the signal is 15 dB weaker and Rayleigh, with fades that no
# mode survives; the link must ride them out, and be back at full speed once the drone reappears.
duration: 8s
link:
  feedback_delay: 4ms
transmitter:
  mode: 64qam-tcm
channel:
  snr: 30dB
  fading: {model: rician, k_factor: 15dB, doppler: 8Hz}
timeline:
  - {at: 1.5s, over: 0.5s, loss: 15dB, fading: rayleigh}
  - {at: 6s, over: 0.5s, loss: 0dB, fading: rician}
expect:
  - {to: 1.5s, that: goodput_bps > 4.4Mbps} # 64qam-tcm delivers 4.67
  - {to: 1.5s, that: mean_power_db < -4dB} # and needs 20 dB of the 30
  # Around a mean of 15 dB, Rayleigh fading spends 3.6% of the time below the 0.6 dB that the
  # sturdiest mode needs, in fades that last 10 ms, or 5 frames, on average.
  - {from: 2s, to: 6s, that: fer > 0.5%}
  - {from: 2s, to: 6s, that: fer < 8%}
  - {from: 2s, to: 6s, that: efficiency > 90%}
  - worst_outage_frames < 50
  - {from: 6.6s, that: goodput_bps > 4.4Mbps}
