/* A mode's decoder on noisy frames, one after another. */
#include <string.h>

#include "channel/channel.h"
#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"
#include "nodes/modem/modem.h"
#include "tools/bench/bench.h"
#include "tools/scenario/scenario.h"

/* Well below what the same constellation gives with no code, which is 10^-2 or worse. */
#define WORST_BER 1e-3

enum {
    FRAMES = 32,
    SYMBOLS = 2048,
};

/* No symbol carries more than a byte. */
typedef struct {
    const fl_codec *codec;
    fl_workspace *workspace;
    fl_decoded decoded;
    fl_cf32 received[FRAMES][SYMBOLS];
    uint8_t sent[FRAMES][SYMBOLS];
    uint8_t heard[FRAMES][SYMBOLS];
} trial;

static void send_frames(trial *frames, fl_channel *channel)
{
    for (size_t i = 0; i < FRAMES; i++) {
        fl_random_bytes((fl_random){1, FL_STREAM_PAYLOAD}, i, frames->sent[i], SYMBOLS);
        fl_codec_encode(frames->codec, frames->workspace, fl_whole_span(SYMBOLS, 0), &(unsigned){0},
                        frames->sent[i], NULL, frames->received[i]);
        fl_channel_impair(channel, frames->received[i], SYMBOLS, NULL);
    }
}

static void decode_frames(void *context)
{
    trial *frames = context;
    fl_decoded decoded = frames->decoded;
    for (size_t i = 0; i < FRAMES; i++) {
        decoded.bytes = frames->heard[i];
        fl_codec_decode(frames->codec, frames->workspace, fl_whole_span(SYMBOLS, 0),
                        frames->received[i], &decoded);
    }
}

static double error_rate(const trial *frames, size_t bytes)
{
    double errors = 0;
    for (size_t i = 0; i < FRAMES; i++)
        for (size_t byte = 0; byte < bytes; byte++)
            errors += __builtin_popcount(frames->sent[i][byte] ^ frames->heard[i][byte]);
    return errors / (double)(FRAMES * bytes * 8);
}

static bool time_codec(const fl_benchmark *benchmark, const fl_codec *codec, fl_channel *channel,
                       double seconds, double *rate, fl_error *error)
{
    trial *frames = fl_alloc(1, sizeof *frames);
    frames->codec = codec;
    frames->workspace = fl_workspace_create(SYMBOLS);
    frames->decoded = fl_decoded_create(SYMBOLS);
    send_frames(frames, channel);

    const size_t bits = fl_codec_bits(codec, fl_whole_span(SYMBOLS, 0));
    const size_t units = strcmp(benchmark->unit, "bit") == 0 ? bits : SYMBOLS;
    *rate = fl_calls_per_second(decode_frames, frames, seconds) * (double)(FRAMES * units);
    const double ber = error_rate(frames, bits / 8);

    fl_decoded_destroy(&frames->decoded);
    fl_workspace_destroy(frames->workspace);
    free(frames);
    return ber < WORST_BER || fl_fail(error, FL_RUN_BROKE, "%.2g of the bits are wrong", ber);
}

bool fl_measure_decoder(const fl_benchmark *benchmark, double seconds, double *rate,
                        fl_error *error)
{
    fl_scenario *scenario = fl_bench_scenario(benchmark, 1, error);
    if (!scenario)
        return false;
    const fl_codec_settings settings = fl_codec_settings_of(scenario->link);
    fl_codec *codec = fl_codec_create(scenario->transmitter->mode, &settings, error);
    fl_channel *channel = codec ? fl_channel_create(scenario, error) : NULL;
    const bool right = channel && time_codec(benchmark, codec, channel, seconds, rate, error);
    fl_channel_destroy(channel);
    free(codec);
    fl_scenario_free(scenario);
    return right;
}
