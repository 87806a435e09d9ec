/* Small file operations on an open folder. Those that return int give 0 or an errno. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Makes a folder and any that lead to it. */
int fl_make_folders(const char *path);

int fl_write_all(int file, const void *bytes, size_t count);

/* Opens a new, empty file for writing, or returns -1. Another name for the old file, a hard link,
 * keeps the old content. */
int fl_create_file(int folder, const char *name);

/* Writes the text under the temporary name, which takes the place of the other once it is whole. */
int fl_replace_file(int folder, const char *name, const char *temporary, const char *text);

/* Reads the start of a regular file as a string. False for anything else, a symbolic link too. */
bool fl_read_opening(int folder, const char *name, char *text, size_t size);

/* Whether it is a regular file with this text in its first 511 bytes, or an empty one: a full disk
 * can leave one of ours empty. */
bool fl_file_is_marked(int folder, const char *name, const char *mark);

bool fl_hash_file(int folder, const char *name, uint64_t *hash);

/* The folder's entries in order, ending with NULL. */
char **fl_list_folder(const char *path);
void fl_free_list(char **names);
