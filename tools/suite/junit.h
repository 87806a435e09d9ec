/* A suite's results as JUnit XML, in the dialect that Jenkins, GitLab and GitHub's actions read. */
#pragma once

#include "tools/suite/suite.h"

/* Opens the file, and makes its folder, before any time is spent on running. It refuses to replace
 * a file that is not XML, since `--junit *.yaml` is an easy slip. */
FILE *fl_junit_open(const char *path, fl_error *error);

/* Writes a test case for each scenario and seed, and closes the file. */
bool fl_junit_write(FILE *file, const char *path, const fl_suite *suite, fl_error *error);
