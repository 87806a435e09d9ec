modem_needs = [base_dep, dependency('libdeflate')]

kernels = files('map/kernels.c')
vector_kernels = []
foreach name, flags : vector_flags
  vector_kernels += static_library('modem_' + name, kernels,
    c_args: [strict, flags], dependencies: base_dep)
endforeach

modem_dep = declare_dependency(dependencies: modem_needs, link_with: static_library('modem',
  'error_curve.c',
  'frame.c',
  'ladder.c',
  'mode.c',
  'modem.c',
  'packet.c',
  'code/bits.c',
  'code/codec.c',
  'code/convolutional.c',
  'code/distance_spectrum.c',
  'code/puncture.c',
  'code/tcm.c',
  'code/trellis.c',
  'code/uncoded.c',
  'code/viterbi.c',
  'code/viterbi_avx2.c',
  'code/viterbi_avx512.c',
  'map/gray_map.c',
  'map/quarter_turn.c',
  'map/set_partition.c',
  'side/alternatives.c',
  'side/block_decisions.c',
  'side/jump_back.c',
  'side/side_channel.c',
  'side/stealing.c',
  'side/switching.c',
  'sync/blind.c',
  'sync/carrier.c',
  'sync/decisions.c',
  'sync/equaliser.c',
  'sync/frame_timing.c',
  'sync/jump_repair.c',
  'sync/metric_floor.c',
  'sync/metric_search.c',
  'sync/pilots.c',
  'sync/spectrum.c',
  kernels,
  c_args: strict, link_with: vector_kernels, dependencies: modem_needs))
