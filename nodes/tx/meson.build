tx_dep = declare_dependency(dependencies: modem_dep)
