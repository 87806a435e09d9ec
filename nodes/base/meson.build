# Kernels are written once, and compiled anew with each of these. See cpu.h.
vector_flags = host_machine.cpu_family() != 'x86_64' ? {} : {
  'avx2': ['-DFL_FOR_AVX2', '-mavx2', '-mbmi2'],
  'avx512': ['-DFL_FOR_AVX512', '-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl', '-mbmi2',
             '-mprefer-vector-width=512'],
}

base_needs = [proto_dep, cc.find_library('m')]
base_dep = declare_dependency(dependencies: base_needs, link_with: static_library('base',
  'cpu.c',
  'error.c',
  'memory.c',
  'queue.c',
  'reason.c',
  'suggest.c',
  'units.c',
  'maths/gaussian_x86.c',
  'maths/maths.c',
  'maths/random.c',
  'time/schedule.c',
  'time/taps.c',
  'time/timeline.c',
  'time/timing.c',
  c_args: strict, dependencies: base_needs))
