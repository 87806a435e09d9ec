#include "nodes/modem/code/distance_spectrum.h"

#include <math.h>
#include <string.h>

#include "nodes/base/maths/maths.h"

/* Events longer than this carry too much weight to matter. */
enum {
    SETTLING_STEPS = 256,
};

/* The code is linear, so an error is measured against the path that stays in state 0. */
static unsigned weight_of(const fl_trellis *trellis, unsigned state, unsigned input, unsigned heard)
{
    const unsigned wrong = (trellis->label[state][input] ^ trellis->label[0][0]) & heard;
    return (wrong >> 1) + (wrong & 1);
}

/* Thins out the states that a weightless path can be in until none is left, or none leaves. */
static bool has_weightless_loop(const fl_trellis *trellis, const uint8_t *heard, size_t period)
{
    uint64_t alive = UINT64_MAX;
    uint64_t before = 0;
    while (alive && alive != before) {
        before = alive;
        for (size_t step = 0; step < period; step++) {
            uint64_t next = 0;
            for (unsigned state = 1; state < trellis->states; state++)
                for (unsigned input = 0; input < 2; input++)
                    if (alive >> state & 1 && !weight_of(trellis, state, input, heard[step]))
                        next |= UINT64_C(1) << trellis->next[state][input];
            alive = next;
        }
    }
    return alive != 0;
}

typedef struct {
    double by_weight[FL_MAX_STATES][FL_SPECTRUM_WEIGHTS];
} path_counts;

/* Extends every wrong path by a step, and starts one more. Those that end are left in state 0. */
static void extend(const fl_trellis *trellis, unsigned heard, const path_counts *paths,
                   path_counts *longer)
{
    memset(longer, 0, sizeof *longer);
    longer->by_weight[trellis->next[0][1]][weight_of(trellis, 0, 1, heard)] = 1;
    for (unsigned state = 1; state < trellis->states; state++) {
        for (unsigned input = 0; input < 2; input++) {
            const unsigned added = weight_of(trellis, state, input, heard);
            double *into = longer->by_weight[trellis->next[state][input]];
            for (unsigned weight = added; weight < FL_SPECTRUM_WEIGHTS; weight++)
                into[weight] += paths->by_weight[state][weight - added];
        }
    }
}

bool fl_distance_spectrum_of(const fl_trellis *trellis, const uint8_t *heard, size_t period,
                             fl_distance_spectrum *spectrum)
{
    *spectrum = (fl_distance_spectrum){{0}};
    if (has_weightless_loop(trellis, heard, period))
        return false;
    path_counts paths[2] = {{{{0}}}};
    for (size_t step = 0; step < SETTLING_STEPS + period; step++) {
        path_counts *longer = &paths[(step + 1) % 2];
        extend(trellis, heard[step % period], &paths[step % 2], longer);
        for (unsigned weight = 0; weight < FL_SPECTRUM_WEIGHTS && step >= SETTLING_STEPS; weight++)
            spectrum->events[weight] += longer->by_weight[0][weight] / (double)period;
    }
    return spectrum->events[0] == 0;
}

unsigned fl_free_distance(const fl_distance_spectrum *spectrum)
{
    unsigned weight = 0;
    while (weight < FL_SPECTRUM_WEIGHTS && spectrum->events[weight] == 0)
        weight++;
    return weight;
}

/* The first five terms: later ones only count the same events again. Each is Q(sqrt(2 w snr)), in
 * its asymptotic form. */
static double union_bound(const fl_distance_spectrum *spectrum, double snr)
{
    const unsigned least = fl_free_distance(spectrum);
    double sum = 0;
    for (unsigned weight = least; weight < least + 5 && weight < FL_SPECTRUM_WEIGHTS; weight++)
        sum += spectrum->events[weight] * fl_exp(-snr * weight) / sqrt(4 * FL_PI * snr * weight);
    return sum;
}

double fl_union_bound_snr_db(const fl_distance_spectrum *spectrum, double event_rate)
{
    double low_db = -10;
    double high_db = 20;
    while (high_db - low_db > 1e-3) {
        const double middle_db = (low_db + high_db) / 2;
        if (union_bound(spectrum, fl_db_to_power(middle_db)) > event_rate)
            low_db = middle_db;
        else
            high_db = middle_db;
    }
    return high_db;
}
