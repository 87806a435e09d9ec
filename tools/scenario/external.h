/* The keys under transmitter.external, which say what controller a run asks. */
#pragma once

#include "tools/scenario/rows.h"

/* Checks the keys, and makes their paths absolute, so that a saved scenario runs from anywhere. */
bool fl_check_external(fl_loader *loader, fl_error *error);
