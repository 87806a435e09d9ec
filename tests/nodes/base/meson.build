unit_tests += {
  'nodes/base/maths': base_dep,
  'nodes/base/suggest': base_dep,
  'nodes/base/units': base_dep,
}
