tx_needs = [modem_dep, wire_dep]
tx_dep = declare_dependency(dependencies: tx_needs, link_with: static_library('tx',
  'policy.c',
  'sent_log.c',
  'shell.c',
  'side_sender.c',
  'threshold.c',
  'tx.c',
  c_args: strict, dependencies: tx_needs))
