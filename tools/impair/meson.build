impair_needs = [radio_dep, run_dep]
impair_dep = declare_dependency(dependencies: impair_needs, link_with: static_library('impair',
  'meter.c',
  'passage.c',
  c_args: strict, dependencies: impair_needs))
