# A microwave hop with phase hits, as when hail or a slammed door jars an oscillator.
#
# The hop is 30 km long and fills a 7 MHz channel with 64QAM. Each hit turns the carrier in the
# middle of a frame, by an angle that the pilots could not follow. The receiver finds the place,
# turns the rest back and decodes again. To see what that saves: --set receiver.repair_jumps=off
duration: 1s
link:
  symbol_rate: 6MBd
transmitter:
  mode: 64qam-tcm
  adapt: off
channel:
  snr: 27dB
  delay: 100us
  frequency_offset: 11kHz # 1 ppm of 11 GHz
  phase_noise: 2Hz
timeline:
  - {at: 100ms, phase_jump: 30deg, every: 100ms}
  - {at: 130ms, phase_jump: -90deg, every: 100ms}
  - {at: 170ms, phase_jump: 155deg, every: 100ms}
expect:
  - {to: 99ms, that: frames_lost == 0} # 7 dB above the mode's 1% point
  - frames_lost < 9 # of the 27 that are hit
  - worst_outage_frames <= 1 # A hit never harms the next frame.
  - frames_wrong == 0
