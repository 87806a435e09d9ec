subdir('score')
subdir('scenario')
subdir('run')
subdir('commands')
