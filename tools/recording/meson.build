recording_needs = [radio_dep, rx_dep, scenario_dep]
recording_dep = declare_dependency(dependencies: recording_needs, link_with: static_library('recording',
  'playback.c',
  'recorder.c',
  'settings.c',
  'transcript.c',
  c_args: strict, dependencies: recording_needs))
