# Each file of page/ becomes a string in the executable: see html.h.
embed = generator(find_program('embed'), arguments: '@INPUT@', output: '@PLAINNAME@.c', capture: true)
page_files = embed.process(
  'page/common.js',
  'page/curves.js',
  'page/details.js',
  'page/head.html',
  'page/lanes.js',
  'page/overview.js',
  'page/panels.js',
  'page/plot.js',
  'page/report.css',
  'page/report.html',
  'page/report.js',
  'page/run.js',
  'page/style.css',
  'page/timeline.js')

report_dep = declare_dependency(dependencies: score_dep, link_with: static_library('report',
  'html.c',
  'lists.c',
  'report.c',
  'rows.c',
  'series.c',
  'stored_summary.c',
  page_files,
  c_args: strict, dependencies: score_dep))
