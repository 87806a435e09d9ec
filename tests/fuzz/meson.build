fuzz_targets = ['control', 'expectation', 'override', 'reports', 'samples', 'scenario', 'sigmf',
                'stored_results', 'tags', 'telemetry', 'trace', 'units']

fuzz_sources = ['fuzz.c', 'scenarios.c']
foreach name : fuzz_targets
  fuzz_sources += 'targets' / name + '.c'
endforeach
fuzz_needs = [run_dep, radio_dep, report_dep]
fuzz_dep = declare_dependency(dependencies: fuzz_needs, link_with: static_library('fuzz',
  fuzz_sources, dependencies: fuzz_needs, build_by_default: false))

replay = executable('replay', 'replay.c', dependencies: fuzz_dep, build_by_default: false)
foreach name : fuzz_targets
  test('fuzz/' + name, replay, args: [name, meson.current_source_dir() / 'inputs' / name],
    timeout: 600)
endforeach

# Only clang can link this, in the build that tools/fuzz sets up.
if '-fsanitize=fuzzer-no-link' in get_option('c_args')
  executable('fuzzer', 'libfuzzer.c', dependencies: fuzz_dep,
    link_args: ['-fsanitize=fuzzer', '-Wl,--wrap=fl_path_beside'], build_by_default: false)
endif
