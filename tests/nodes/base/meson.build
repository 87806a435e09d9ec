unit_tests += {
  'nodes/base/maths': base_dep,
  'nodes/base/random': base_dep,
  'nodes/base/suggest': base_dep,
  'nodes/base/timeline': base_dep,
  'nodes/base/units': base_dep,
}
