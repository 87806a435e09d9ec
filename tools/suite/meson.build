suite_needs = [scenario_dep, run_dep]
suite_dep = declare_dependency(dependencies: suite_needs, link_with: static_library('suite',
  'case.c',
  'find.c',
  'junit.c',
  'listing.c',
  'suite.c',
  c_args: strict, dependencies: suite_needs))
