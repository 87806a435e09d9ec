/* The folder that --out names. It replaces an earlier run's files and never anyone else's: results
 * are known by how they begin, and scenario.yaml and its traces, which people edit, by the
 * checksums in the hidden file .fadelink-checksums. */
#pragma once

#include "nodes/base/error.h"
#include "proto/messages.h"

/* What stands near the start of every page that fadelink writes. */
#define FL_PAGE_MARK "<meta name=\"generator\" content=\"fadelink"

typedef struct fl_folder fl_folder;

/* Writes scenario.yaml and its traces into an existing folder, as fl_scenario_save does. */
typedef bool fl_scenario_writer(const fl_scenario *scenario, const char *folder, fl_error *error);

/* Makes the folder and locks it against other runs. Fails as bad input, having changed nothing in
 * it, if a file that a run would replace is not a run's. */
fl_folder *fl_folder_open(const char *path, fl_error *error);

/* Only makes and locks it, for a caller that writes none of a run's files. */
fl_folder *fl_folder_claim(const char *path, fl_error *error);

void fl_folder_close(fl_folder *folder);

/* Whether a run may write a file of this name. */
bool fl_folder_uses_name(const char *name);

const char *fl_folder_path(const fl_folder *folder);

/* A new file, open for writing, or -1. */
int fl_folder_create(fl_folder *folder, const char *name, fl_error *error);
void fl_folder_remove(fl_folder *folder, const char *name);

/* These two leave the old files in place until the new ones are whole. */
bool fl_folder_replace(fl_folder *folder, const char *name, const char *text, fl_error *error);
bool fl_folder_save_scenario(fl_folder *folder, const fl_scenario *scenario,
                             fl_scenario_writer *writer, fl_error *error);

/* Fails as a broken run because of this errno. */
bool fl_folder_fail(const fl_folder *folder, const char *name, int cause, fl_error *error);
