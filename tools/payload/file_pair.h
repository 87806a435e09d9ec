/* The file to send and the file that arrives. The second grows under a name that ends in
 * ".partial-" and six letters, and gets its own only once it has been compared with the first. */
#pragma once

#include "nodes/base/error.h"
#include "nodes/modem/payload/segment.h"

typedef struct {
    int input, output;
    uint64_t bytes;
    char *name, *partial_name;
} fl_file_pair;

/* `out` is the folder for the run's results, or NULL. Close the pair even on failure. */
bool fl_file_pair_open(fl_file_pair *files, const char *send, const char *receive, const char *out,
                       fl_error *error);

/* Removes what has arrived, unless it has been kept. */
void fl_file_pair_close(fl_file_pair *files);

bool fl_file_pair_write(fl_file_pair *files, fl_file_segment segment, const uint8_t *bytes,
                        fl_error *error);

/* Reads both files back and, if they are the same, gives the new one its name. */
bool fl_file_pair_keep(fl_file_pair *files, fl_error *error);

bool fl_same_file(const char *path, const char *other);
