unit_tests += {
  'nodes/wire/transport/endpoint': wire_dep,
  'nodes/wire/feedback': wire_dep,
  'nodes/wire/pacer': wire_dep,
}
