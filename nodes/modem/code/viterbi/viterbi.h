/* The Viterbi algorithm on integer metrics, for any fl_trellis.
 *
 * At each step the least state metric is subtracted from all. The sum of those minima is the cost
 * of the best path: the min-metric sum. Nothing saturates, so a version that subtracts less often
 * gives the same decisions and the same sum. */
#pragma once

#include "nodes/base/cpu.h"
#include "nodes/modem/code/costs.h"
#include "nodes/modem/code/trellis.h"

/* Any state is at most six steps from the best one, so metrics differ by at most 6 * FL_MAX_COST,
 * and a path that starts with more than that never survives. Until those paths have died out, the
 * bound is FL_BARRED + 6 * FL_MAX_COST, which is under 2^12. */
#define FL_BARRED (6 * FL_MAX_COST + 1)

typedef struct {
    uint16_t of[FL_MAX_STATES];
} fl_metrics;

/* What is known of the encoder at the two ends of a stretch of steps. */
typedef struct {
    bool starts_at_zero;
    bool ends_at_zero;
} fl_ends;

/* The surviving path, a byte for each step in each array. */
typedef struct {
    uint8_t *inputs;
    uint8_t *labels;
} fl_path;

static inline fl_path fl_path_from(fl_path path, size_t step)
{
    return (fl_path){path.inputs + step, path.labels + step};
}

enum {
    /* A vector version subtracts the least metric once a leg. Metrics start under 2^12, so they
     * stay under 2^12 + 48 * FL_MAX_COST < 2^14, which leaves two bits for a branch's number. */
    FL_LEG_STEPS = 48,
    FL_MOST_ABREAST = 4,
};

/* How far the forward loop has got in a stretch of steps. */
typedef struct {
    fl_metrics metrics;
    uint64_t subtracted;
} fl_stretch;

/* One version of the two loops. The decisions take up to trellis->states bytes a step, laid out as
 * the version likes. Of equal branches into a state, the first wins. */
typedef struct {
    /* Advances the metrics, leaving their least at zero, and returns all that was subtracted. */
    uint64_t (*forward)(const fl_trellis *trellis, fl_metrics *metrics, const fl_costs *costs,
                        size_t steps, uint8_t *decisions);
    /* Follows the decisions back from a state, and returns the state that the path began in. */
    unsigned (*trace_back)(const fl_trellis *trellis, const uint8_t *decisions, size_t steps,
                           unsigned state, fl_path path);

    /* Optional: one leg of forward in each of several stretches, which lie stride steps apart. */
    void (*leg_abreast)(const fl_trellis *trellis, fl_stretch *stretches, const fl_costs *costs,
                        size_t stride, uint8_t *decisions);
    size_t abreast;   /* how many */
    size_t row_bytes; /* of one step's decisions */
} fl_viterbi_kernels;

/* The fastest for this trellis: on this CPU, or at a level that it has. */
fl_viterbi_kernels fl_viterbi_kernels_for(const fl_trellis *trellis);
fl_viterbi_kernels fl_viterbi_kernels_at(const fl_trellis *trellis, fl_simd simd);

fl_metrics fl_metrics_at_start(fl_ends ends);

/* The state that the surviving path ends in. */
unsigned fl_last_state(const fl_trellis *trellis, const fl_metrics *metrics, fl_ends ends);

/* Both loops. Returns the min-metric sum, and the path unless path.inputs is NULL. */
uint64_t fl_viterbi(const fl_trellis *trellis, const fl_viterbi_kernels *kernels,
                    const fl_costs *costs, size_t steps, fl_ends ends, uint8_t *decisions,
                    fl_path path);
