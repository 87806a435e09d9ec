#include "nodes/modem/code/viterbi/abreast.h"

#include <string.h>

enum {
    FEWEST_LEGS = 3, /* in a stretch: it takes one or two to catch up */
    NOTED_LEGS = 12, /* a stretch that has not been caught by then is done again to its end */
};

typedef struct {
    const fl_trellis *trellis;
    const fl_viterbi_kernels *kernels;
    const fl_costs *costs;
    uint8_t *decisions;
    size_t legs; /* in each stretch */
    fl_stretch ends[FL_MOST_ABREAST];
    fl_stretch noted[NOTED_LEGS][FL_MOST_ABREAST];
} race;

static void advance(const race *run, fl_stretch *progress, size_t first, size_t steps)
{
    progress->subtracted +=
        run->kernels->forward(run->trellis, &progress->metrics, run->costs + first, steps,
                              run->decisions + first * run->kernels->row_bytes);
}

static void run_abreast(race *run)
{
    for (size_t leg = 0; leg < run->legs; leg++) {
        const size_t step = leg * FL_LEG_STEPS;
        run->kernels->leg_abreast(run->trellis, run->ends, run->costs + step,
                                  run->legs * FL_LEG_STEPS,
                                  run->decisions + step * run->kernels->row_bytes);
        if (leg < NOTED_LEGS)
            memcpy(run->noted[leg], run->ends, sizeof run->ends);
    }
}

/* Takes the true progress from a stretch's start to its end. */
static void catch_up(const race *run, size_t stretch, fl_stretch *truth)
{
    const size_t size = run->trellis->states * sizeof *truth->metrics.of;
    for (size_t leg = 0; leg < run->legs; leg++) {
        advance(run, truth, (stretch * run->legs + leg) * FL_LEG_STEPS, FL_LEG_STEPS);
        if (leg < NOTED_LEGS &&
            memcmp(&truth->metrics, &run->noted[leg][stretch].metrics, size) == 0) {
            memcpy(&truth->metrics, &run->ends[stretch].metrics, size);
            truth->subtracted +=
                run->ends[stretch].subtracted - run->noted[leg][stretch].subtracted;
            return;
        }
    }
}

uint64_t fl_forward_abreast(const fl_trellis *trellis, const fl_viterbi_kernels *kernels,
                            fl_metrics *metrics, const fl_costs *costs, size_t steps,
                            uint8_t *decisions)
{
    const size_t legs = kernels->abreast ? steps / (kernels->abreast * FL_LEG_STEPS) : 0;
    if (legs < FEWEST_LEGS)
        return kernels->forward(trellis, metrics, costs, steps, decisions);

    race run = {trellis, kernels, costs, decisions, legs, .ends = {{.metrics = *metrics}}};
    run_abreast(&run);
    fl_stretch truth = run.ends[0];
    for (size_t stretch = 1; stretch < kernels->abreast; stretch++)
        catch_up(&run, stretch, &truth);
    const size_t done = kernels->abreast * legs * FL_LEG_STEPS;
    advance(&run, &truth, done, steps - done);
    *metrics = truth.metrics;
    return truth.subtracted;
}
