/* Codecs as the link sets them up, and frames through them on white noise. */
#pragma once

#include <string.h>

#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"
#include "nodes/modem/side/side_channel.h"
#include "tests/support/check.h"

enum {
    DATA_SYMBOLS = 1926, /* of the default frame */
};

/* FADELINK_TEST_SCALE multiplies the frames of each error rate measurement. */
static inline size_t scaled(size_t frames)
{
    const char *scale = getenv("FADELINK_TEST_SCALE");
    return scale ? frames * strtoul(scale, NULL, 10) : frames;
}

static inline fl_codec *codec_of(const char *mode, unsigned states)
{
    fl_error error;
    fl_codec *codec = fl_codec_create(fl_mode_named(mode),
                                      &(fl_codec_settings){.trellis_states = states}, &error);
    assert_non_null(codec);
    return codec;
}

static inline fl_side_settings side_defaults(Fadelink__SideMethod method)
{
    fl_side_settings settings = FADELINK__SIDE_CHANNEL__INIT;
    settings.method = method;
    settings.period = 16;
    settings.block = 64;
    settings.encoders = 2;
    return settings;
}

static inline fl_codec *codec_with(const char *mode, unsigned states, fl_side_settings settings)
{
    fl_codec *codec = codec_of(mode, states);
    fl_error error;
    if (!fl_codec_add_side_channel(codec, &settings, DATA_SYMBOLS, &error))
        fail_msg("%s with %u states: %s", mode, states, error.message);
    return codec;
}

static inline void assert_says(const fl_error *error, const char *words)
{
    assert_int_equal(error->status, FL_BAD_INPUT);
    if (!strstr(error->message, words))
        fail_msg("'%s' does not say '%s'", error->message, words);
}

static inline void assert_refused(const char *mode, unsigned states, fl_side_settings settings,
                                  const char *words)
{
    fl_codec *codec = codec_of(mode, states);
    const size_t granule = codec->granule;
    fl_error error;
    if (fl_codec_add_side_channel(codec, &settings, DATA_SYMBOLS, &error))
        fail_msg("%s was not refused with '%s'", mode, words);
    assert_says(&error, words);
    assert_int_equal(fl_codec_side_bits(codec, fl_whole_span(DATA_SYMBOLS, 0)), 0);
    assert_int_equal(codec->granule, granule);
    free(codec);
}

typedef struct {
    const fl_codec *codec;
    fl_span span;
    fl_workspace *workspace;
    uint8_t bytes[DATA_SYMBOLS], side[2 * DATA_SYMBOLS];
    fl_cf32 sent[DATA_SYMBOLS], heard[DATA_SYMBOLS];
    fl_decoded decoded;
} trial;

static inline trial trial_create(const fl_codec *codec)
{
    return (trial){.codec = codec,
                   .span = fl_whole_span(DATA_SYMBOLS, 0),
                   .workspace = fl_workspace_create(DATA_SYMBOLS),
                   .decoded = fl_decoded_create(DATA_SYMBOLS)};
}

static inline void trial_destroy(trial *t)
{
    fl_workspace_destroy(t->workspace);
    fl_decoded_destroy(&t->decoded);
}

/* The noise is mirrored with the symbol on each axis. It is as white as before, but two codecs that
 * send different signs meet the same error events, so the difference between them scatters less. */
static inline void trial_send(trial *t, uint64_t frame, double snr_db)
{
    const size_t side_bits = fl_codec_side_bits(t->codec, t->span);
    fl_random_bytes((fl_random){1, FL_STREAM_PAYLOAD}, frame, t->bytes,
                    (fl_codec_bits(t->codec, t->span) + 7) / 8);
    fl_random_bytes((fl_random){2, FL_STREAM_PAYLOAD}, frame, t->side, side_bits);
    for (size_t i = 0; i < side_bits; i++)
        t->side[i] &= 1;
    fl_codec_encode(t->codec, t->workspace, t->span, &(unsigned){0}, t->bytes, t->side, t->sent);
    fl_random_gaussian((fl_random){1, FL_STREAM_NOISE}, frame * DATA_SYMBOLS, t->heard,
                       t->span.count);
    const float deviation = (float)pow(10, -snr_db / 20);
    for (size_t i = 0; i < t->span.count; i++) {
        const fl_cf32 sent = t->sent[i];
        t->heard[i] = (fl_cf32){sent.re + copysignf(deviation, sent.re) * t->heard[i].re,
                                sent.im + copysignf(deviation, sent.im) * t->heard[i].im};
    }
}

static inline double trial_decode(trial *t)
{
    return fl_codec_decode(t->codec, t->workspace, t->span, t->heard, &t->decoded);
}

static inline size_t trial_bit_errors(const trial *t)
{
    const size_t bits = fl_codec_bits(t->codec, t->span);
    size_t errors = 0;
    for (size_t i = 0; 8 * i < bits; i++) {
        const unsigned wrong = t->bytes[i] ^ t->decoded.bytes[i];
        if (wrong)
            errors += (size_t)__builtin_popcount(i < bits / 8 ? wrong : wrong >> (8 - bits % 8));
    }
    return errors;
}

static inline size_t trial_side_errors(const trial *t)
{
    size_t errors = 0;
    for (size_t i = fl_codec_side_bits(t->codec, t->span); i--;)
        errors += t->side[i] != (t->decoded.side[i] > 0);
    return errors;
}

typedef struct {
    double frames, lost, ber, side_ber;
} error_rates;

static inline error_rates measure(const fl_codec *codec, double snr_db, size_t frames)
{
    trial t = trial_create(codec);
    error_rates rates = {.frames = (double)frames};
    const double bits = (double)(frames * fl_codec_bits(codec, t.span));
    const double side_bits = fmax((double)(frames * fl_codec_side_bits(codec, t.span)), 1);
    for (size_t frame = 0; frame < frames; frame++) {
        trial_send(&t, frame, snr_db);
        trial_decode(&t);
        const size_t errors = trial_bit_errors(&t);
        rates.lost += errors > 0;
        rates.ber += (double)errors / bits;
        rates.side_ber += (double)trial_side_errors(&t) / side_bits;
    }
    trial_destroy(&t);
    return rates;
}

/* The coded modes, and the Es/N0 at which each loses about 1% of frames; TCM with 8 states. */
static const struct {
    const char *name;
    double point_db;
} coded_modes[] = {
    {"bpsk-1/2", 0.7},   {"qpsk-1/2", 3.9},   {"qpsk-2/3", 5.6}, {"qpsk-3/4", 6.6},
    {"qpsk-5/6", 7.7},   {"qpsk-7/8", 8.3},   {"8psk-tcm", 9.8}, {"16qam-tcm", 13.6},
    {"32qam-tcm", 16.8}, {"64qam-tcm", 20.1},
};

/* Every code: the coded modes, those of TCM once with each count of states. */
typedef struct {
    const char *mode;
    unsigned states;
    double point_db;
} code;

enum {
    CONVOLUTIONAL_MODES = 6,
    CODES = CONVOLUTIONAL_MODES + 4 * 5,
};

static inline code code_at(size_t index)
{
    const size_t tcm = index < CONVOLUTIONAL_MODES ? 0 : index - CONVOLUTIONAL_MODES;
    const size_t mode = index - tcm + tcm / 5;
    return (code){coded_modes[mode].name, 4U << tcm % 5, coded_modes[mode].point_db};
}

/* A mode with no side channel, near its 1% point. */
typedef struct {
    double snr_db;
    error_rates rates;
    double slope; /* of ln(error events), per dB */
} baseline;

static inline double log_events(error_rates rates)
{
    return log(-log1p(-rates.lost / rates.frames));
}

static inline baseline baseline_of(const char *mode, unsigned states, double snr_db, size_t frames)
{
    fl_codec *codec = codec_of(mode, states);
    const error_rates rates = measure(codec, snr_db, frames);
    const double slope =
        2 * (log_events(measure(codec, snr_db - 0.5, frames / 2)) - log_events(rates));
    free(codec);
    return (baseline){snr_db, rates, slope};
}

/* The loss is how much more SNR a codec needs to lose as few frames as the baseline. It is measured
 * at a first guess, and corrected along the baseline's slope. The counts are Poisson, and the test
 * allows three deviations. Frees the codec. */
static inline void assert_loss_at_most(double most_db, baseline plain, fl_codec *codec,
                                       double guess_db, const char *what)
{
    const error_rates rates = measure(codec, plain.snr_db + guess_db, (size_t)plain.rates.frames);
    const double loss_db = guess_db + (log_events(rates) - log_events(plain.rates)) / plain.slope;
    const double deviation_db = sqrt(1 / rates.lost + 1 / plain.rates.lost) / plain.slope;
    print_message("# %s, %s: %zu side bits, %.1e wrong; loss %.2f +- %.2f dB\n",
                  fl_mode_name(codec->mode), what,
                  fl_codec_side_bits(codec, fl_whole_span(DATA_SYMBOLS, 0)), rates.side_ber,
                  loss_db, deviation_db);
    /* Some of the other codes are a little stronger than the first, so there may be a gain. */
    assert_near(loss_db, 0, most_db + 3 * deviation_db);
    free(codec);
}

/* Without noise, everything comes back: data, side bits and each symbol's label. */
static inline void assert_round_trip(trial *t)
{
    trial_send(t, t->span.steal_offset, HUGE_VAL);
    assert_near(trial_decode(t), 0, 1e-6);
    assert_int_equal(trial_bit_errors(t), 0);
    assert_int_equal(trial_side_errors(t), 0);
    fl_map(&t->codec->constellation, t->decoded.labels, t->span.count, t->heard);
    assert_memory_equal(t->heard, t->sent, t->span.count * sizeof *t->sent);
}
