# The return link fails for two seconds, and a fade comes while the transmitter is deaf.
#
# After 16 lost reports the transmitter falls back to its sturdiest mode at full power, so the
# 18 dB fade that it cannot hear of costs nothing. When reports return it picks up from the first.
# Later a third of them are lost at random, which is no reason to fall back.
duration: 6s
transmitter:
  mode: 64qam-tcm
channel:
  snr: 25dB
timeline:
  - {at: 1s, feedback_loss: 100%, for: 2s}
  - {at: 1.5s, loss: 18dB, for: 1s}
  - {at: 4s, feedback_loss: 33%}
expect:
  - {from: 0.5s, to: 1s, that: mean_power_db < -3dB} # 64qam-tcm needs 20 dB of the 25
  # The 16 reports take 33 ms, and the feedback delay is another 20.
  - {from: 1.06s, to: 3s, that: mode == bpsk-1/2}
  - {from: 1.06s, to: 3s, that: power_db == 0dB}
  # The fade's two edges each fall inside a frame.
  - {from: 1.06s, to: 3s, that: frames_lost <= 2}
  - {from: 3.1s, that: mode_share(64qam-tcm) > 98%}
  - fer < 2%
