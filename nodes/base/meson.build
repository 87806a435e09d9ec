base_needs = [proto_dep, cc.find_library('m')]
base_dep = declare_dependency(dependencies: base_needs, link_with: static_library('base',
  'cpu.c',
  'error.c',
  'gaussian_x86.c',
  'maths.c',
  'memory.c',
  'random.c',
  'schedule.c',
  'suggest.c',
  'timeline.c',
  'timing.c',
  'units.c',
  c_args: strict, dependencies: base_needs))
