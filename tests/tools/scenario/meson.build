unit_tests += {
  'tools/scenario/keys': scenario_dep,
  'tools/scenario/load': scenario_dep,
  'tools/scenario/trace': scenario_dep,
}
