protoc = find_program('protoc-c')
protobuf_c = dependency('libprotobuf-c')

proto_sources = []
proto_headers = []
foreach name : [
  'controller',
  'control',
  'hub',
  'report',
  'samples',
  'scenario',
  'telemetry',
]
  generated = custom_target(name + '.proto',
    input: name + '.proto',
    output: [name + '.pb-c.c', name + '.pb-c.h'],
    command: [protoc, '--proto_path=@SOURCE_ROOT@', '--c_out=' + meson.project_build_root(), '@INPUT@'])
  proto_sources += generated
  proto_headers += generated[1]
endforeach

proto_dep = declare_dependency(
  link_with: static_library('proto', proto_sources, include_directories: root, dependencies: protobuf_c),
  sources: proto_headers,
  include_directories: root,
  dependencies: protobuf_c)
