project('fadelink', 'c',
  version: '0.1.0',
  meson_version: '>=1.0',
  default_options: ['c_std=c11', 'buildtype=release', 'debug=true', 'warning_level=2'])

cc = meson.get_compiler('c')

# A run must give the same bits on every CPU, so the compiler may not fuse or reorder arithmetic.
# The two -fno flags change no value: they only let it vectorise square roots and comparisons.
add_project_arguments(
  '-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math',
  '-D_XOPEN_SOURCE=700', '-D_DEFAULT_SOURCE',
  '-DFL_VERSION="@0@"'.format(meson.project_version()),
  language: 'c')

strict = cc.get_supported_arguments(
  '-Wpedantic', '-Wconversion', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes',
  '-Wformat=2', '-Wundef', '-Wvla', '-Wdouble-promotion')

root = include_directories('.')

# The executable finds its scenarios from its own place, unless that lies outside the prefix.
data_folder = get_option('datadir') / 'fadelink'
scenarios_when_built = 'fadelink-scenarios'
to_prefix = ''
foreach folder : get_option('bindir').split('/')
  to_prefix = to_prefix / (folder == '.' ? '' : '..')
endforeach
if get_option('bindir').startswith('/')
  to_prefix = get_option('prefix')
endif
scenario_places = [
  '-DFL_SCENARIOS_WHEN_BUILT="@0@"'.format(scenarios_when_built),
  '-DFL_SCENARIOS_WHEN_INSTALLED="@0@"'.format(to_prefix / data_folder / 'scenarios'),
]

subdir('proto')
subdir('nodes/base')
subdir('nodes/modem')
subdir('nodes/wire')
subdir('nodes/tx')
subdir('nodes/rx')
subdir('channel')
subdir('control')
subdir('tools')

fadelink = executable('fadelink', 'tools/main.c', c_args: strict, dependencies: commands_dep,
  install: true)

subdir('tools/package')
subdir('tests')
