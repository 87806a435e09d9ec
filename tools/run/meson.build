run_needs = [dependency('threads'), tx_dep, rx_dep, channel_dep, wire_dep, score_dep, scenario_dep, control_dep]
run_dep = declare_dependency(dependencies: run_needs, link_with: static_library('run',
  'children.c',
  'feed.c',
  'hub.c',
  'in_process.c',
  'monitor.c',
  'pool.c',
  'progress.c',
  'run.c',
  'steering.c',
  'viewer.c',
  c_args: strict, dependencies: run_needs))
