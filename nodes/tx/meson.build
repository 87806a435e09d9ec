tx_needs = [modem_dep, wire_dep]
tx_dep = declare_dependency(dependencies: tx_needs, link_with: static_library('tx',
  'shell.c',
  c_args: strict, dependencies: tx_needs))
