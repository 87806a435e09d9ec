/* The whole link in three processes, as `run` starts it: start-up and scoring count too. */
#include <inttypes.h>
#include <math.h>

#include "tools/bench/bench.h"
#include "tools/run/run.h"
#include "tools/scenario/scenario.h"

/* The policy aims at 1%, and the shortest run has about 500 frames. */
#define WORST_FER 0.05
#define SHORTEST_S 1.0

typedef bool tally_check(const fl_tally *tally, fl_error *error);

static bool delivers(const fl_tally *tally, fl_error *error)
{
    return (double)tally->frames_lost < WORST_FER * (double)tally->frames ||
           fl_fail(error, FL_RUN_BROKE, "%" PRIu64 " of %" PRIu64 " frames were lost",
                   tally->frames_lost, tally->frames);
}

static bool searches_in_vain(const fl_tally *tally, fl_error *error)
{
    return (tally->frames_lost == tally->frames && tally->hypotheses >= FL_MODES * tally->frames) ||
           fl_fail(error, FL_RUN_BROKE, "the receiver did not search every mode in every frame");
}

/* Sets the rate, and how many times faster than real time that is. */
static bool run_once(fl_scenario *scenario, tally_check *check, double *rate, double *speed,
                     fl_error *error)
{
    const fl_run_options options = {
        .spawn = true, .transport = FL_TRANSPORT_IPC, .stall_timeout_s = 10};
    fl_results *results = fl_results_create(scenario, NULL, error);
    if (!results)
        return false;
    const fl_tally *tally = &fl_results_summary(results)->tally;
    double wall_seconds = 0;
    const bool right = fl_run(scenario, &options, results, &wall_seconds, error) &&
                       fl_results_finish(results, wall_seconds, error) && check(tally, error);
    if (right) {
        *rate = (double)tally->frames * tally->frame_symbols / wall_seconds;
        *speed = *rate / tally->symbol_rate_bd;
    }
    fl_results_destroy(results);
    return right;
}

/* Each round is as long as the one before shows that there is time for. */
static bool measure(const fl_benchmark *benchmark, tally_check *check, double seconds, double *best,
                    fl_error *error)
{
    bool right = true;
    double speed = 0;
    *best = 0;
    for (int round = 0; right && round < FL_BENCH_ROUNDS; round++) {
        const double duration_s = fmax(SHORTEST_S, speed * seconds / (FL_BENCH_ROUNDS - 1));
        fl_scenario *scenario = fl_bench_scenario(benchmark, duration_s, error);
        double rate = 0;
        right = scenario && run_once(scenario, check, &rate, &speed, error);
        *best = fmax(*best, rate);
        fl_scenario_free(scenario);
    }
    return right;
}

bool fl_measure_link(const fl_benchmark *benchmark, double seconds, double *rate, fl_error *error)
{
    return measure(benchmark, delivers, seconds, rate, error);
}

bool fl_measure_lost_link(const fl_benchmark *benchmark, double seconds, double *rate,
                          fl_error *error)
{
    return measure(benchmark, searches_in_vain, seconds, rate, error);
}
