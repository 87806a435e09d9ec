# Finding the signal by the min-metric sum alone.
#
# There are no pilots. The receiver is told neither the mode nor the carrier's phase: it tries each
# mode at each rotation until the sum falls under that mode's threshold and the CRC agrees. A change
# of mode costs nothing, because the same frame is tried again. A jump costs the frame that it hits.
duration: 4s
transmitter:
  adapt: off
receiver:
  sync: search
channel:
  snr: 25dB
  frequency_offset: 700Hz
  delay: 3.3ms
timeline:
  - {at: 0.5s, mode: 32qam-tcm}
  - {at: 1s, mode: qpsk-3/4}
  - {at: 1.5s, mode: 8psk-tcm}
  - {at: 2s, phase_jump: 45deg}
  - {at: 2.5s, mode: 64qam-tcm}
  - {at: 3s, phase_jump: 90deg}
  - {at: 3.5s, phase_jump: -131deg}
expect:
  - {to: 1.9s, that: frames_lost == 0}
  - frames_lost <= 3
  - worst_outage_frames <= 1
