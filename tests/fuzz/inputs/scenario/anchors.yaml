x-burst: &burst {snr: 3dB, for: 1ms, every: 1s, count: 3}
link: {side_channel: {method: steal, pattern: "1110"}}
transmitter: {adapt: external, external: {command: [a, "b c"]}}
timeline:
  - {<<: *burst, at: 1s}
  - {at: 2s, message: "h\u00e9llo"}
  - {trace: {file: log.csv, sets: loss, column: snr}}
