/* The benchmarks. Each does real work through the product's own entry points, and gives a rate only
 * if what came out is right. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "nodes/base/error.h"
#include "proto/messages.h"

enum {
    FL_BENCH_ROUNDS = 5, /* the best counts: other programs can only slow one down */
    FL_BENCH_SETTINGS = 5,
};

typedef struct fl_benchmark fl_benchmark;

/* Works for about so many seconds, and gives the rate in the benchmark's unit a second. */
typedef bool fl_measure(const fl_benchmark *benchmark, double seconds, double *rate,
                        fl_error *error);

struct fl_benchmark {
    const char *name;
    const char *unit;
    const char *help;
    fl_measure *measure;
    const char *settings[FL_BENCH_SETTINGS + 1]; /* as --set takes them, ending in NULL */
};

/* Ends with {0}. */
extern const fl_benchmark fl_benchmarks[];

/* The first two count the CPU time of one thread; the links count the wall clock's. */
fl_measure fl_measure_decoder, fl_measure_channel, fl_measure_link, fl_measure_lost_link;

/* The default scenario with the benchmark's settings. Release with fl_scenario_free. */
fl_scenario *fl_bench_scenario(const fl_benchmark *benchmark, double duration_s, fl_error *error);

/* Calls work over and over, and returns the best round's calls to a second of CPU time. */
double fl_calls_per_second(void (*work)(void *context), void *context, double seconds);
