rx_needs = [modem_dep, wire_dep]
rx_dep = declare_dependency(dependencies: rx_needs, link_with: static_library('rx',
  'lock.c',
  'rx.c',
  'shell.c',
  'side_reader.c',
  c_args: strict, dependencies: rx_needs))
