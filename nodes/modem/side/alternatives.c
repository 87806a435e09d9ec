#include "nodes/modem/side/alternatives.h"

#include <stdlib.h>
#include <string.h>

#include "nodes/base/maths/random.h"
#include "nodes/modem/code/distance_spectrum.h"

/* By puncturing period, from a search of all K=7 codes. Each is within 0.05 dB of (133,171) by the
 * union bound, or better, and is no nearer to the others than random bits are, to within a quarter,
 * at any rotation. Among such, these have the fewest error events with two and with four encoders,
 * counting those that start in one code and end in another. */
static const char *const other_polys[FL_MAX_PUNCTURE_STEPS + 1][FL_MAX_ENCODERS - 1] = {
    [1] = {"171,133", "133,175", "133,161"}, [2] = {"155,117", "163,135", "147,135"},
    [3] = {"165,143", "143,127", "117,155"}, [5] = {"121,167", "167,105", "171,157"},
    [7] = {"127,115", "155,121", "161,117"},
};

/* The same search among parity checks with the full free distance, for 4 to 64 states. That
 * distance holds across a boundary too, except with 64 states on 8PSK, where it is 5.17 there. With
 * 4 states the only other code is the first one turned, so each alternative is that code under a
 * mask. */
static const char *const other_psk_checks[][FL_MAX_ENCODERS - 1] = {
    {"7,2,0", "7,2,0", "7,2,0"},
    {"15,2,4", "17,2,4", "13,2,4"},
    {"27,4,16", "35,4,16", "31,4,16"},
    {"53,16,34", "67,16,34", "71,16,34"},
    {"163,42,6", "165,66,12", "111,56,30"},
};
static const char *const other_qam_checks[][FL_MAX_ENCODERS - 1] = {
    {"7,2,0", "7,2,0", "7,2,0"},
    {"17,2,4", "13,6,4", "17,6,4"},
    {"35,12,16", "31,4,16", "31,12,16"},
    {"41,16,10", "45,16,10", "51,6,10"},
    {"101,72,64", "165,72,64", "165,16,64"},
};

static void build_trellis(fl_trellis *trellis, const fl_switched_code *code, const fl_polys *polys)
{
    if (code->puncture)
        fl_trellis_convolutional(trellis, polys);
    else
        fl_trellis_ungerboeck(trellis, polys);
}

static bool use_polys(fl_encoder *encoder, const fl_switched_code *code, const char *text,
                      fl_error *error)
{
    fl_polys polys;
    if (!fl_polys_parse(text, &polys, error))
        return false;
    if (polys.count != code->polys.count)
        return fl_fail(error, FL_BAD_INPUT, "this code has %u polynomials", code->polys.count);
    const unsigned states = encoder->trellis.states;
    const unsigned longest = polys.taps[0] | polys.taps[1] | polys.taps[2];
    if (longest < states || longest >= 2 * states)
        return fl_fail(error, FL_BAD_INPUT, "the encoders must all have %u states", states);
    if (!code->puncture && (strchr(text, '-') || !fl_parity_checks_valid(&polys)))
        return fl_fail(error, FL_BAD_INPUT, "these are not parity checks of an Ungerboeck code");
    build_trellis(&encoder->trellis, code, &polys);
    return true;
}

static bool invert(fl_encoder *encoder, const fl_switched_code *code, const char *digits,
                   fl_error *error)
{
    const size_t label_bits = encoder->trellis.input_bits + 1;
    if (strlen(digits) != label_bits || strspn(digits, "01") != label_bits)
        return fl_fail(error, FL_BAD_INPUT, "this code's labels take %zu binary digits",
                       label_bits);
    memset(encoder->mask, (int)strtoul(digits, NULL, 2), code->block_steps);
    return true;
}

static void mask(fl_encoder *encoder, const fl_switched_code *code, unsigned index)
{
    fl_random_bytes((fl_random){index, FL_STREAM_SWITCHING}, 0, encoder->mask, code->block_steps);
    for (size_t step = 0; step < code->block_steps; step++)
        encoder->mask[step] &= code->puncture ? 3 : 1;
}

/* Steps move in whole puncturing periods, so that each keeps its place in the pattern. */
static void reorder(fl_encoder *encoder, const fl_switched_code *code, unsigned index,
                    bool shuffled)
{
    const fl_random random = {index, FL_STREAM_SWITCHING};
    const size_t period = code->puncture ? code->puncture->steps : 1;
    const size_t groups = code->block_steps / period;
    for (size_t last = groups - 1; last > (shuffled ? 0 : (groups - 1) / 2); last--) {
        const size_t other =
            shuffled ? (size_t)(fl_random_uniform(random, last) * (double)last) : groups - 1 - last;
        for (size_t step = 0; step < period; step++) {
            const uint16_t place = encoder->order[last * period + step];
            encoder->order[last * period + step] = encoder->order[other * period + step];
            encoder->order[other * period + step] = place;
        }
    }
}

static bool alter(fl_encoder *encoder, const fl_switched_code *code, unsigned index,
                  const char *name, fl_error *error)
{
    if (strncmp(name, "polys ", 6) == 0)
        return use_polys(encoder, code, name + 6, error);
    if (strncmp(name, "invert ", 7) == 0)
        return invert(encoder, code, name + 7, error);
    if (strcmp(name, "mask") == 0) {
        mask(encoder, code, index);
    } else if (strcmp(name, "shuffle") == 0 || strcmp(name, "reverse") == 0) {
        reorder(encoder, code, index, name[0] == 's');
    } else if (strcmp(name, "swap") == 0) {
        if (!code->puncture)
            return fl_fail(error, FL_BAD_INPUT, "only a rate-1/2 code has two bits to swap");
        fl_trellis_relabel(&encoder->trellis, (const uint8_t[]){0, 2, 1, 3});
    } else {
        return fl_fail(error, FL_BAD_INPUT,
                       "an alternative is mask, invert BITS, polys LIST, "
                       "shuffle, reverse or swap");
    }
    return true;
}

/* The index-th encoder of a space. */
static bool alter_in(Fadelink__Space space, fl_encoder *encoder, const fl_switched_code *code,
                     unsigned index, fl_error *error)
{
    if (space != FL_SPACE(CODE))
        return alter(encoder, code, index, space == FL_SPACE(SIGNAL) ? "mask" : "shuffle", error);
    if (code->puncture)
        return use_polys(encoder, code, other_polys[code->puncture->steps][index - 1], error);
    const unsigned states = encoder->trellis.states;
    if (states == 4)
        mask(encoder, code, index);
    const int row = __builtin_ctz(states / 4);
    const char *const *checks = code->psk ? other_psk_checks[row] : other_qam_checks[row];
    return use_polys(encoder, code, checks[index - 1], error);
}

static bool check_strength(const fl_encoder *encoder, const fl_switched_code *code, fl_error *error)
{
    fl_distance_spectrum spectrum;
    if (!code->puncture || fl_distance_spectrum_of(&encoder->trellis, code->puncture->sent,
                                                   code->puncture->steps, &spectrum))
        return true;
    return fl_fail(error, FL_BAD_INPUT, "this code is catastrophic");
}

static bool is_undisguised(const fl_encoder *encoder, size_t steps)
{
    for (size_t step = 0; step < steps; step++)
        if (encoder->mask[step] || encoder->order[step] != step)
            return false;
    return true;
}

bool fl_switching_init(fl_switching *switching, const fl_side_settings *settings,
                       const fl_switched_code *code, fl_error *error)
{
    const size_t given = settings->n_alternatives;
    if (given != 0 && given != 1 && given != 3)
        return fl_fail(error, FL_BAD_INPUT, "give 1 or 3 alternatives, for 2 or 4 encoders");
    switching->count = given ? (unsigned)given + 1 : settings->encoders;
    switching->block_steps = code->block_steps;
    switching->by_majority = settings->decision == FL_DECISION(MAJORITY);
    switching->jumps_back = settings->traceback == FL_TRACEBACK(JUMP);
    if (switching->by_majority && switching->jumps_back)
        return fl_fail(error, FL_BAD_INPUT,
                       "a majority needs a decision at every step, which the "
                       "jump-back traceback skips: use `decision: boundary` with it");

    for (unsigned index = 0; index < switching->count; index++) {
        fl_encoder *encoder = &switching->encoders[index];
        build_trellis(&encoder->trellis, code, &code->polys);
        for (size_t step = 0; step < code->block_steps; step++) {
            encoder->mask[step] = 0;
            encoder->order[step] = (uint16_t)step;
        }
        if (index > 0 && given) {
            const char *name = settings->alternatives[index - 1];
            if (!alter(encoder, code, index, name, error) || !check_strength(encoder, code, error))
                return fl_fail_at(error, "alternative '%s': ", name);
        } else if (index > 0 && !alter_in(settings->space, encoder, code, index, error)) {
            return false;
        }
        encoder->undisguised = is_undisguised(encoder, code->block_steps);
        encoder->kernels = fl_viterbi_kernels_for(&encoder->trellis);
    }
    return true;
}
