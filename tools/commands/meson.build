commands_needs = [scenario_dep, run_dep]
commands_dep = declare_dependency(dependencies: commands_needs, link_with: static_library('commands',
  'check.c',
  'command.c',
  'scenario_options.c',
  c_args: strict, dependencies: commands_needs))
