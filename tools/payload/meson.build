payload_needs = [modem_dep, wire_dep, score_dep]
payload_dep = declare_dependency(dependencies: payload_needs, link_with: static_library('payload',
  'file_pair.c',
  'gateway.c',
  'payload.c',
  'tun.c',
  'udp.c',
  c_args: strict, dependencies: payload_needs))
