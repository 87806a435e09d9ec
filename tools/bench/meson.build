bench_needs = [channel_dep, modem_dep, scenario_dep, run_dep]
bench_dep = declare_dependency(dependencies: bench_needs, link_with: static_library('bench',
  'bench.c',
  'channel.c',
  'decoder.c',
  'link.c',
  c_args: strict, dependencies: bench_needs))
