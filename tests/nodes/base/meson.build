unit_tests += {
  'nodes/base/maths/maths': base_dep,
  'nodes/base/maths/random': base_dep,
  'nodes/base/suggest': base_dep,
  'nodes/base/time/timeline': base_dep,
  'nodes/base/units': base_dep,
}
