# Its own flags would lower _XOPEN_SOURCE, and ours already turn on its wide characters.
ncursesw = dependency('ncursesw').partial_dependency(link_args: true)
control_needs = [modem_dep, wire_dep, dependency('jansson'), ncursesw]
control_dep = declare_dependency(dependencies: [modem_dep, wire_dep], link_with: static_library('control',
  'board.c',
  'chronicle.c',
  'client.c',
  'directory.c',
  'messages.c',
  'service.c',
  'status.c',
  'status_json.c',
  'words.c',
  'view/box.c',
  'view/canvas.c',
  'view/chart.c',
  'view/charts.c',
  'view/gauges.c',
  'view/journal.c',
  'view/keys.c',
  'view/layout.c',
  'view/screen.c',
  'view/view.c',
  c_args: strict, dependencies: control_needs))
