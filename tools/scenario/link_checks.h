/* The checks that only the modem can make: descriptors, and whether the modes carry the side
 * channel. They need the timeline, so they come last. */
#pragma once

#include "tools/scenario/form.h"

bool fl_check_link(const fl_form *form, const fl_scenario *scenario, fl_error *error);
