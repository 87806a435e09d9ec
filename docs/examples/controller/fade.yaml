# controller.py takes the link through a 14 dB fade. It runs only with --allow-exec.
duration: 3s
transmitter:
  adapt: external
  external:
    command: [/usr/bin/python3, controller.py]
timeline:
  - {at: 0.5s, loss: 14dB, over: 1s}
  - {at: 1.7s, loss: 0dB, over: 1s}
expect:
  - fer < 1%
  - efficiency > 75%
  - {from: 2.8s, that: mode == 64qam-tcm}
