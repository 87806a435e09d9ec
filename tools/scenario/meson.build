scenario_dep = declare_dependency(dependencies: [modem_dep, score_dep])
