/* The checks that only the modem can make: descriptors, and whether the modes carry the side
 * channel. They need the timeline, so they come last. */
#pragma once

#include "tools/scenario/rows.h"

bool fl_check_link(const fl_loader *loader, fl_error *error);
