# Replaying a logged SNR: the transmitter follows it in mode and power.
#
# The log here is a made-up half minute, played three times faster. To replay your own:
#
#   fadelink run trace-replay.yaml --set timeline.0.trace.file=/path/to/log.csv \
#       --set timeline.0.trace.speed=1 --set duration=6min --set 'expect=[]'
duration: 10s
timeline:
  - {trace: {file: trace-replay.csv, sets: snr, column: SNR, time: Timestamp, speed: 3}}
expect:
  # Each sudden drop takes the 10 frames in flight, which no transmitter could save.
  - efficiency > 93%
  - worst_outage_frames <= 14
  - mode_share(64qam-tcm) > 15%
  - mode_share(bpsk-1/2) > 5%
  - mean_power_db < -1dB
