commands_needs = [channel_dep, scenario_dep, run_dep]
commands_dep = declare_dependency(dependencies: commands_needs, link_with: static_library('commands',
  'check.c',
  'codec_options.c',
  'command.c',
  'decode.c',
  'encode.c',
  'filter.c',
  'impair.c',
  'modes.c',
  'node.c',
  'run.c',
  'scenario_options.c',
  c_args: strict, dependencies: commands_needs))
