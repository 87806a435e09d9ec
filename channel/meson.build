channel_needs = [base_dep, wire_dep]

kernels = files('kernels.c')
vector_kernels = []
foreach name, flags : vector_flags
  vector_kernels += static_library('channel_' + name, kernels,
    c_args: [strict, flags], dependencies: base_dep)
endforeach

channel_dep = declare_dependency(dependencies: channel_needs, link_with: static_library('channel',
  'channel.c',
  'delay_line.c',
  'doppler_filter.c',
  'fading.c',
  'fractional_delay.c',
  'history.c',
  'multipath.c',
  'oscillator.c',
  'scatter.c',
  'shell.c',
  kernels,
  c_args: strict, link_with: vector_kernels, dependencies: channel_needs))
