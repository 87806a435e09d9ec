unit_tests += {
  'channel/channel': channel_dep,
  'channel/scatter': channel_dep,
}
