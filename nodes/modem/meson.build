modem_needs = [base_dep]
modem_dep = declare_dependency(dependencies: modem_needs, link_with: static_library('modem',
  'mode.c',
  c_args: strict, dependencies: modem_needs))
