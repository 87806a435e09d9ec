commands_dep = declare_dependency(dependencies: [scenario_dep, run_dep])
