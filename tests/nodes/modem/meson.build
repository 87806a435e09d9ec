unit_tests += {
  'nodes/modem/code/codec': modem_dep,
  'nodes/modem/code/distances': modem_dep,
  'nodes/modem/code/stream': modem_dep,
  'nodes/modem/frame': modem_dep,
  'nodes/modem/payload/datagrams': modem_dep,
  'nodes/modem/payload/file': modem_dep,
  'nodes/modem/side/stealing': modem_dep,
  'nodes/modem/side/switching': modem_dep,
  'nodes/modem/side/switching_loss': modem_dep,
  'nodes/modem/sync/carrier': modem_dep,
}
