/* The one place where a user's file is read and decoded, whichever program saved it. */
#pragma once

#include <stddef.h>

#include "nodes/base/error.h"

/* The file as UTF-8, with no byte-order mark and with "\n" for every line end. It may be UTF-8,
 * UTF-16, UTF-32 or Windows-1252. The limit holds before and after decoding. The caller frees the
 * result. Windows-1252 is only a guess, since other code pages look the same. */
char *fl_text_read(const char *path, size_t max_bytes, bool *guessed, fl_error *error);

/* Owns up to that guess, in a failure that quotes a character which it may have garbled. */
void fl_text_admit_guess(const char *path, fl_error *error);

/* The number, from 1, of the line that holds this place in the text. */
size_t fl_text_line(const char *text, const char *place);

/* The path of a file that a scenario names from its own folder. The caller frees it. */
char *fl_path_beside(const char *scenario_path, const char *name);
