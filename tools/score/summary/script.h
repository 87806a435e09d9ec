/* The timeline's events in words. */
#pragma once

#include "nodes/base/time/timeline.h"
#include "tools/score/value.h"

/* Such as "loss ramps to 12 dB over 1.5 s". */
fl_phrase fl_script_phrase(const fl_occurrence *occurrence, double symbol_rate_bd);
