# Each folder lists its cmocka programs as 'path/name': dependencies, for path/test_name.c.
# The system tests, which drive the executable, are pytest's: see tools/check.
cmocka = dependency('cmocka', required: false)
if not cmocka.found()
  subdir_done()
endif

unit_tests = {}
subdir('nodes/base')
subdir('nodes/modem')
subdir('nodes/wire')
subdir('channel')
subdir('control')
subdir('fuzz')
subdir('kernels')
subdir('tools/radio')
subdir('tools/scenario')
subdir('tools/score')
subdir('tools/sweep')

# These run for many frames on paths that the others take too, so the sanitizers leave them out.
long_tests = ['nodes/modem/side/switching_loss']

fs = import('fs')
foreach name, needs : unit_tests
  test(name,
    executable('test_' + name.underscorify(), fs.parent(name) / 'test_' + fs.name(name) + '.c',
      c_args: '-Wno-unused-parameter', dependencies: [needs, cmocka], build_by_default: false),
    suite: name in long_tests ? ['long'] : [],
    protocol: 'tap', env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'}, timeout: 600)
endforeach
