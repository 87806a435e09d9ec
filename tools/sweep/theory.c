#include "tools/sweep/theory.h"

#include <math.h>

#include "nodes/base/maths/maths.h"
#include "nodes/modem/code/distance_spectrum.h"
#include "nodes/modem/modem.h"
#include "nodes/modem/packet.h"

/* The share of the power that is scattered. */
static double scattered_share(const Fadelink__Fading *fading)
{
    if (fading->model == FADELINK__FADING_MODEL__FADING_MODEL_RICIAN)
        return 1 / (1 + fl_db_to_power(fading->k_factor_db));
    return fading->model == FADELINK__FADING_MODEL__FADING_MODEL_RAYLEIGH;
}

/* The mean of Q(sqrt(2 snr |h|^2)). Craig's form of Q makes that an integral of the fading's moment
 * generating function over a quarter turn, which the midpoint rule gives to many digits. */
static double mean_q(double snr, double scattered)
{
    const unsigned steps = 256;
    double sum = 0;
    for (unsigned i = 0; i < steps; i++) {
        const double sine = fl_sin_turns((i + 0.5) / (4 * steps));
        const double s = snr / (sine * sine), spread = 1 + scattered * s;
        sum += fl_exp(-(1 - scattered) * s / spread) / spread;
    }
    return sum / (2 * steps);
}

/* The chance that any of so many independent trials fails. */
static double any_fails(double chance, double trials)
{
    if (chance >= 1)
        return 1;
    const double mean = trials * (chance < 1e-8 ? chance : -fl_log(1 - chance));
    return mean < 1e-8 ? mean : 1 - fl_exp(-mean);
}

static double packet_bits(const fl_modem_mode *mode)
{
    return 8 * (double)(mode->payload_bytes + FL_NUMBER_BYTES + FL_CRC_BYTES);
}

static int gray_distance(unsigned a, unsigned b)
{
    return __builtin_popcount(a ^ (a >> 1) ^ b ^ (b >> 1));
}

/* Square QAM is two Gray-coded PAMs, and BPSK is one. Noise that carries a level past a boundary
 * changes the count of wrong bits by one, up or down; the sum over all boundaries is the mean. */
static fl_theory uncoded(const fl_modem_mode *mode, double snr, double scattered)
{
    const unsigned label_bits = fl_mode_info(mode->codec->mode)->label_bits;
    const unsigned axes = label_bits == 1 ? 1 : 2, bits = label_bits / axes, levels = 1U << bits;
    const double nearest_snr = 3 * snr / (axes * (levels * levels - 1));
    double wrong_bits = 0;
    for (unsigned gap = 1; gap < levels; gap++) {
        int change = 0;
        for (unsigned sent = 0; sent + gap < levels; sent++)
            change += gray_distance(sent, sent + gap) - gray_distance(sent, sent + gap - 1);
        wrong_bits += 2 * change * mean_q((2 * gap - 1) * (2 * gap - 1) * nearest_snr, scattered);
    }
    const double wrong_level = 2 * (1 - 1.0 / levels) * mean_q(nearest_snr, 0);
    return (fl_theory){wrong_bits / (levels * bits),
                       any_fails(wrong_level, packet_bits(mode) / bits)};
}

/* The bound's first terms. It says nothing at low SNR, where it reaches 1. */
static double convolutional_fer(const fl_modem_mode *mode, double snr)
{
    const fl_codec *codec = mode->codec;
    fl_distance_spectrum spectrum;
    fl_distance_spectrum_of(&codec->trellis, codec->puncture.sent, codec->puncture.steps,
                            &spectrum);
    const double bit_snr = snr / fl_mode_info(codec->mode)->label_bits;
    double events = 0;
    for (unsigned weight = 1; weight < FL_SPECTRUM_WEIGHTS; weight++)
        events += spectrum.events[weight] * mean_q(weight * bit_snr, 0);
    return any_fails(events, packet_bits(mode));
}

static bool is_textbook_link(const fl_scenario *scenario)
{
    return scenario->transmitter->adapt == FL_ADAPT(OFF) && !scenario->n_timeline &&
           !scenario->link->n_descriptors && isfinite(scenario->channel->snr_db) &&
           !scenario->channel->n_multipath && !isfinite(scenario->channel->tone->power_db) &&
           scenario->link->side_channel->method == FL_SIDE(NONE);
}

fl_theory fl_theory_of(const fl_scenario *scenario)
{
    fl_theory theory = {(double)NAN, (double)NAN};
    fl_modem *modem =
        is_textbook_link(scenario)
            ? fl_modem_create(scenario->link, scenario->receiver->sync, &(fl_error){0})
            : NULL;
    if (!modem)
        return theory;
    const Fadelink__Channel *channel = scenario->channel;
    const double snr =
        fl_db_to_power(channel->snr_db + scenario->transmitter->power_db - channel->loss_db);
    const double scattered = scattered_share(channel->fading);
    const fl_modem_mode *mode = &modem->modes[scenario->transmitter->mode];
    const fl_code code = fl_mode_info(scenario->transmitter->mode)->code;
    if (code == FL_CODE_NONE)
        theory = uncoded(mode, snr, scattered);
    if (code == FL_CODE_CONVOLUTIONAL)
        theory.fer = convolutional_fer(mode, snr);
    if (scattered > 0)
        theory.fer = (double)NAN;
    fl_modem_destroy(modem);
    return theory;
}
