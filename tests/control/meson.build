unit_tests += {
  'control/board': control_dep,
}
