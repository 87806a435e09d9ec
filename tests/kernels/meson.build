unit_tests += {
  'kernels/versions': [channel_dep, modem_dep],
}
