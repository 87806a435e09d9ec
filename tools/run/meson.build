run_dep = declare_dependency(dependencies: [tx_dep, rx_dep, channel_dep, wire_dep, score_dep])
