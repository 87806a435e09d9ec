/* Private folders for socket files. Only the user can enter one, and its owner holds a lock on it,
 * so a folder that nobody has locked was left by a killed process and may be cleared. */
#pragma once

#include "nodes/base/error.h"

typedef struct fl_socket_folder fl_socket_folder;

/* Makes one under XDG_RUNTIME_DIR, TMPDIR or /tmp: the first that is writable, and short enough
 * for a socket's path. */
fl_socket_folder *fl_socket_folder_create(fl_error *error);

/* The same, but the only one of this user's with that name, of up to 100 bytes. Fails as bad input
 * if somebody holds it. */
fl_socket_folder *fl_socket_folder_claim(const char *name, fl_error *error);

/* Clears the abandoned folders, and visits the claimed ones that are left. */
typedef void fl_folder_visitor(void *context, const char *path, const char *name);
void fl_visit_claimed_folders(fl_folder_visitor *visit, void *context);

/* Removes it, with its sockets. */
void fl_socket_folder_destroy(fl_socket_folder *folder);

const char *fl_socket_folder_path(const fl_socket_folder *folder);

/* Removes this user's abandoned folders. It deletes only their sockets and names, and then the
 * folders if that empties them. */
void fl_clear_abandoned_folders(void);
