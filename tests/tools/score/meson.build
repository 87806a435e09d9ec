unit_tests += {
  'tools/score/out/csv': score_dep,
  'tools/score/expect/expectation': score_dep,
  'tools/score/results': score_dep,
  'tools/score/out/sampler': score_dep,
}
