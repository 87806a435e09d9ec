unit_tests += {
  'nodes/base/maths': base_dep,
}
