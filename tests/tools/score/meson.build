unit_tests += {
  'tools/score/csv': score_dep,
  'tools/score/expectation': score_dep,
  'tools/score/results': score_dep,
  'tools/score/sampler': score_dep,
}
