channel_needs = [base_dep, wire_dep]

# The kernels are written once, and compiled anew for each instruction set.
vector_kernels = []
if host_machine.cpu_family() == 'x86_64'
  foreach name, flags : {
    'avx2': ['-mavx2'],
    'avx512': ['-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl', '-mprefer-vector-width=512'],
  }
    vector_kernels += static_library('channel_' + name, 'kernels.c',
      c_args: [strict, flags, '-DFL_KERNELS=fl_channel_kernels_' + name], dependencies: base_dep)
  endforeach
endif

channel_dep = declare_dependency(dependencies: channel_needs, link_with: static_library('channel',
  'oscillator.c',
  'channel.c',
  'delay_line.c',
  'doppler_filter.c',
  'fading.c',
  'kernels.c',
  'scatter.c',
  'shell.c',
  c_args: strict, link_with: vector_kernels, dependencies: channel_needs))
