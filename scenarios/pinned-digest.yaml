# A run pinned to the bit, through noise, fading, a side channel and the adaptation.
#
# The digest is a hash of every frame's record. The other expectations say that a link is good
# enough; this one says that nothing has changed. It holds on every CPU and in every release with
# the same signal model. To pin a run of your own, copy the digest from its summary.
duration: 1s
link:
  side_channel: auto
channel:
  snr: 22dB
  delay: 1.3ms
  frequency_offset: 300Hz
  phase_noise: 1Hz
  feedback_loss: 2%
  fading: {model: rician, doppler: 2Hz}
timeline:
  - {at: 100ms, message: pinned}
  - {at: 200ms, loss: 18dB, over: 400ms}
  - {at: 700ms, phase_jump: 100deg}
  - {at: 800ms, loss: 0dB}
expect:
  - digest == 1-53ebcff4ccbe5e09
