#include "channel/multipath.h"

#include "channel/fractional_delay.h"
#include "channel/history.h"
#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "nodes/base/time/schedule.h"

/* The response's energy costs a product for each pair of taps, so it is worked out only at
 * multiples of this many samples, and held in between. */
#define PROBE_SAMPLES 32
#define PROBES (FL_CHANNEL_BLOCK / PROBE_SAMPLES)

typedef struct {
    /* Its impulse response starts this many samples back, and is a lone 1 for a whole delay. */
    size_t start, length;
    float response[FL_TAP_LENGTH];
    fl_cf32 weight;         /* its phase, and the root of its share of the listed power */
    fl_fading *fading;      /* NULL if it is static */
    fl_cf32 probes[PROBES]; /* its gains at the span's probes */
} path;

/* Factors on the weights, which keep the total power at 1 whatever the echoes' gain. */
typedef struct {
    float main, echoes;
} balance;

struct fl_multipath {
    const fl_channel_kernels *kernels;
    path *paths;
    size_t count, main;
    size_t cursor_delay;
    double main_share;
    double *overlaps; /* count by count: the inner products of the paths' responses */
    fl_history history;

    fl_segment echo_gain_db;
    balance steady; /* 1 during a ramp, which is applied sample by sample instead */
    fl_cf32 main_ramp[FL_CHANNEL_BLOCK], echo_ramp[FL_CHANNEL_BLOCK];

    float held_norm;
    fl_cf32 cursor[FL_CHANNEL_BLOCK], norm[FL_CHANNEL_BLOCK];
};

static void place_path(path *self, fl_tap_place place, uint64_t lead)
{
    const size_t reach = place.fraction == 0 ? 0 : FL_TAP_REACH;
    self->start = lead + place.nearest - reach;
    self->length = 2 * reach + 1;
    self->response[0] = 1;
    if (reach)
        fl_fractional_delay(place.fraction, self->response);
}

static float response_at(const path *self, size_t delay)
{
    const bool within = delay >= self->start && delay < self->start + self->length;
    return within ? self->response[delay - self->start] : 0;
}

static double overlap(const path *a, const path *b)
{
    double sum = 0;
    for (size_t k = 0; k < a->length; k++)
        sum += (double)a->response[k] * (double)response_at(b, a->start + k);
    return sum;
}

static double listed_power(const Fadelink__Channel *channel)
{
    double total = 0;
    for (size_t i = 0; i < channel->n_multipath; i++)
        total += fl_db_to_power(channel->multipath[i]->power_db);
    return total;
}

fl_multipath *fl_multipath_create(fl_simd simd, const fl_scenario *scenario)
{
    const fl_tap_spread spread = fl_tap_spread_of(scenario);
    const size_t count = scenario->channel->n_multipath;
    fl_multipath *self = fl_alloc(1, sizeof *self);
    self->kernels = fl_channel_kernels_for(simd);
    self->paths = fl_alloc(count, sizeof *self->paths);
    self->count = count;
    self->main = spread.main_tap;
    self->cursor_delay = spread.lead + spread.main;
    self->history = fl_history_of(spread.lead + spread.last + FL_TAP_REACH);

    const double total = listed_power(scenario->channel);
    for (unsigned i = 0; i < count; i++) {
        const fl_tap *tap = scenario->channel->multipath[i];
        const double share = fl_db_to_power(tap->power_db) / total;
        path *next = &self->paths[i];
        place_path(next, fl_tap_place_of(scenario->link, tap), spread.lead);
        next->weight = fl_cscale(fl_phasor(tap->phase_deg / 360), (float)sqrt(share));
        if (!tap->is_static)
            next->fading =
                fl_fading_create(simd, scenario->seed, i, scenario->link->symbol_rate_bd);
        if (i == self->main)
            self->main_share = share;
    }
    self->overlaps = fl_alloc(count * count, sizeof *self->overlaps);
    for (size_t i = 0; i < count * count; i++)
        self->overlaps[i] = overlap(&self->paths[i / count], &self->paths[i % count]);
    return self;
}

void fl_multipath_destroy(fl_multipath *multipath)
{
    if (!multipath)
        return;
    for (size_t i = 0; i < multipath->count; i++)
        fl_fading_destroy(multipath->paths[i].fading);
    fl_history_release(&multipath->history);
    free(multipath->overlaps);
    free(multipath->paths);
    free(multipath);
}

static balance balance_at(const fl_multipath *self, double echo_amplitude)
{
    const double echo_power = (1 - self->main_share) * echo_amplitude * echo_amplitude;
    const double scale = 1 / sqrt(self->main_share + echo_power);
    return (balance){(float)scale, (float)(scale * echo_amplitude)};
}

void fl_multipath_set(fl_multipath *multipath, fl_fading_settings fading, fl_segment echo_gain_db)
{
    multipath->echo_gain_db = echo_gain_db;
    multipath->steady = echo_gain_db.slope == 0
                            ? balance_at(multipath, fl_db_to_amplitude(echo_gain_db.value))
                            : (balance){1, 1};
    for (size_t i = 0; i < multipath->count; i++) {
        if (multipath->paths[i].fading)
            fl_fading_set(multipath->paths[i].fading, fading);
        /* Only the first tap has a line of sight: for the others K is 0, which is Rayleigh. */
        fading.k_factor_db = (fl_segment){.value = -HUGE_VAL};
    }
}

static void balance_along_ramp(fl_multipath *self, fl_sample_span span)
{
    self->kernels->attenuations(self->echo_ramp, fl_segment_negated(self->echo_gain_db), span);
    for (size_t i = 0; i < span.count; i++) {
        const balance now = balance_at(self, (double)self->echo_ramp[i].re);
        self->main_ramp[i].re = now.main;
        self->echo_ramp[i].re = now.echoes;
    }
}

static void find_gains(fl_multipath *self, size_t index, fl_sample_span span, fl_cf32 *gains)
{
    const path *own = &self->paths[index];
    const bool is_main = index == self->main;
    const float scale = is_main ? self->steady.main : self->steady.echoes;
    const fl_cf32 *fades = own->fading ? fl_fading_next(own->fading, span) : NULL;
    self->kernels->fill(gains, fl_cscale(own->weight, scale), span.count);
    if (fades)
        self->kernels->multiply(gains, fades, span.count);
    if (self->echo_gain_db.slope != 0)
        self->kernels->multiply(gains, is_main ? self->main_ramp : self->echo_ramp, span.count);
}

static size_t first_probe(fl_sample_span span)
{
    return (PROBE_SAMPLES - span.first % PROBE_SAMPLES) % PROBE_SAMPLES;
}

static void add_path(fl_multipath *self, size_t index, fl_sample_span span, const fl_cf32 *in,
                     fl_cf32 *out)
{
    const fl_channel_kernels *kernels = self->kernels;
    path *own = &self->paths[index];
    _Alignas(64) fl_cf32 gains[FL_CHANNEL_BLOCK];
    find_gains(self, index, span, gains);

    _Alignas(64) fl_cf32 interpolated[FL_CHANNEL_BLOCK];
    const fl_cf32 *delayed = in - own->start;
    if (own->length > 1) {
        kernels->convolve(interpolated, delayed, own->response, span.count);
        delayed = interpolated;
    }
    kernels->add_products(out, delayed, gains, span.count);

    const float at_cursor = response_at(own, self->cursor_delay);
    if (at_cursor != 0)
        kernels->add_scaled(self->cursor, gains, at_cursor, span.count);
    for (size_t i = first_probe(span); i < span.count; i += PROBE_SAMPLES)
        own->probes[i / PROBE_SAMPLES] = gains[i];
}

/* Paths less than a sample or two apart interfere, so the energy is not the sum of their powers. */
static float norm_at(const fl_multipath *self, size_t probe)
{
    double energy = 0;
    for (size_t i = 0; i < self->count; i++) {
        const fl_cf32 a = self->paths[i].probes[probe];
        const double *overlaps = self->overlaps + i * self->count;
        double cross = 0;
        for (size_t k = 0; k < i; k++)
            cross += overlaps[k] * (double)fl_cmul_conj(a, self->paths[k].probes[probe]).re;
        energy += overlaps[i] * (double)fl_cnorm(a) + 2 * cross;
    }
    return energy > 0 ? (float)sqrt(energy) : 0;
}

static void find_norms(fl_multipath *self, fl_sample_span span)
{
    const size_t first = first_probe(span);
    self->kernels->fill(self->norm, (fl_cf32){self->held_norm, 0}, fl_earlier(first, span.count));
    for (size_t i = first; i < span.count; i += PROBE_SAMPLES) {
        self->held_norm = norm_at(self, i / PROBE_SAMPLES);
        self->kernels->fill(self->norm + i, (fl_cf32){self->held_norm, 0},
                            fl_earlier(PROBE_SAMPLES, span.count - i));
    }
}

fl_response fl_multipath_pass(fl_multipath *multipath, fl_sample_span span, fl_cf32 *samples)
{
    const fl_cf32 *in = fl_history_add(&multipath->history, samples, span.count);
    if (multipath->echo_gain_db.slope != 0)
        balance_along_ramp(multipath, span);
    multipath->kernels->fill(samples, (fl_cf32){0, 0}, span.count);
    multipath->kernels->fill(multipath->cursor, (fl_cf32){0, 0}, span.count);
    for (size_t i = 0; i < multipath->count; i++)
        add_path(multipath, i, span, in, samples);
    find_norms(multipath, span);
    return (fl_response){multipath->cursor, multipath->norm};
}
