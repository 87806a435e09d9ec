unit_tests += {'tools/sweep/interval': sweep_dep}
