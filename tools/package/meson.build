# What `meson install` puts in place besides the executable. The folders keep the repository's
# layout, so that imports, links and the example controller find their way as they do here.
source = meson.project_source_root()
install_subdir(source / 'scenarios', install_dir: data_folder)
install_subdir(source / 'proto', install_dir: data_folder, exclude_files: ['meson.build', 'messages.h'])
install_subdir(source / 'docs', install_dir: data_folder,
  exclude_directories: 'examples/controller/__pycache__')
install_data('completion.bash', rename: 'fadelink',
  install_dir: get_option('datadir') / 'bash-completion/completions')

# A link, rather than a path compiled in, leads from the build tree to the scenarios: an installed
# executable then never looks into the place where it was built.
run_command('ln', '-sfn', source / 'scenarios', meson.project_build_root() / scenarios_when_built,
  check: true)

scdoc = find_program('scdoc', required: false, native: true)
if scdoc.found() and not meson.is_cross_build()
  custom_target('fadelink.1', input: 'fadelink.1.scd', output: 'fadelink.1', capture: true,
    command: [find_program('bash'), files('make-manual'), fadelink, '@INPUT@', scdoc],
    install: true, install_dir: get_option('mandir') / 'man1')
else
  warning('There will be no manual page: it takes scdoc, and a build that runs on this machine.')
endif
