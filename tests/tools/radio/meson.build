unit_tests += {
  'tools/radio/metadata': radio_dep,
  'tools/radio/tags': radio_dep,
}
