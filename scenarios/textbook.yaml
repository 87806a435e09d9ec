# The textbook link: one mode, white noise and an ideal receiver, held to the formula.
#
# Uncoded QPSK has a bit error rate of Q(sqrt(Es/N0)), which at 7 dB is 1.259%. Two seconds hold
# 46,700 errors, so the limits lie five standard deviations out, and noise that is 0.05 dB off
# breaks them. It is also the scenario to sweep for curves of error rate: see docs/sweeps.md.
duration: 2s
transmitter:
  mode: qpsk
  adapt: off
receiver:
  sync: ideal
channel:
  snr: 7dB
expect:
  - ber > 1.23%
  - ber < 1.288%
