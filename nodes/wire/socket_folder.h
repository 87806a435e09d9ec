/* Private folders for socket files. Only the user can enter one, and its owner holds a lock on it,
 * so a folder that nobody has locked was left by a killed process and may be cleared. */
#pragma once

#include "nodes/base/error.h"

typedef struct fl_socket_folder fl_socket_folder;

/* Makes one under XDG_RUNTIME_DIR, TMPDIR or /tmp: the first that is writable, and short enough
 * for a socket's path. */
fl_socket_folder *fl_socket_folder_create(fl_error *error);

/* Removes it, with its sockets. */
void fl_socket_folder_destroy(fl_socket_folder *folder);

const char *fl_socket_folder_path(const fl_socket_folder *folder);

/* Removes this user's abandoned folders. It deletes nothing but sockets and empty folders. */
void fl_clear_abandoned_folders(void);
