/* The bounds on a scenario and its traces. They lie far above real use, and keep the time and the
 * memory spent on a bad file small. docs/scenarios.md lists them. */
#pragma once

enum {
    FL_MAX_SCENARIO_BYTES = 8 << 20, /* of the file, and of its text with aliases expanded */
    FL_MAX_NESTING = 16,
    FL_MAX_VALUES = 1000000, /* with each alias counted as what it stands for */
    FL_MAX_VALUE_BYTES = 4096,
    FL_MAX_MAPPING_KEYS = 100,
    FL_MAX_ANCHORS = 1000,
    FL_MAX_ALIASES = 50000,

    FL_MAX_EVENTS = 50000,
    FL_MAX_REPEATS = 10000000, /* of all events together, within the run */
    FL_MAX_EXPECTATIONS = 10000,
    FL_MAX_POWER_STEPS = 256,
    FL_MAX_TAPS = 32,
    FL_MAX_TAP_SAMPLES = 1 << 22,

    /* At the highest symbol rate this is 10^15 samples, which a double still counts exactly. */
    FL_MAX_SECONDS = 1000000,
    FL_MAX_FRAMES_IN_FLIGHT = 65536,
    FL_MAX_DELAY_SYMBOLS = 1 << 25, /* for the feedback and for the path, each */

    FL_MAX_TRACES = 256,
    FL_MAX_TRACE_BYTES = 192 << 20,
    FL_MAX_TRACE_ROWS = 4000000, /* of all traces together */
    FL_MAX_TRACE_LINE_BYTES = 1 << 20,
    FL_MAX_TRACE_COLUMNS = 1024,
};
