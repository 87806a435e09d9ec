#include "tools/score/tally.h"

#include <math.h>
#include <strings.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "tools/score/digest.h"

fl_tally fl_tally_start(const fl_timing *timing, uint64_t from_sample)
{
    return (fl_tally){
        .symbol_rate_bd = timing->symbol_rate_bd,
        .frame_symbols = timing->frame_symbols,
        .from_sample = (double)from_sample,
    };
}

static void add_delivered(fl_tally *tally, const fl_scored_frame *frame)
{
    tally->bits_delivered += frame->payload_bits;
    tally->lost_in_a_row = 0;
    if (tally->recovered)
        return;
    /* Subtracting samples, not seconds, keeps a recovery of 2 ms from passing as under 2 ms. */
    const double sample = (double)frame->index * tally->frame_symbols;
    if (tally->delivered_in_a_row++ == 0 && tally->frames_lost)
        tally->recovery_s = (sample - tally->from_sample) / tally->symbol_rate_bd;
    tally->recovered = tally->delivered_in_a_row == FL_RECOVERY_FRAMES;
}

static void add_lost(fl_tally *tally, const fl_scored_frame *frame)
{
    tally->frames_lost++;
    tally->frames_wrong += frame->crc_ok;
    tally->delivered_in_a_row = 0;
    if (++tally->lost_in_a_row > tally->worst_outage_frames)
        tally->worst_outage_frames = tally->lost_in_a_row;
}

void fl_tally_add(fl_tally *tally, const fl_scored_frame *frame)
{
    if (tally->frames++ == 0 || frame->power_db != frame->previous.power_db)
        tally->power = fl_db_to_power(frame->power_db);
    tally->power_sum += tally->power;
    tally->mode_frames[frame->mode]++;
    tally->mode_switches += frame->mode != frame->previous.mode;
    tally->sync_losses += frame->previous.locked && !frame->locked;
    tally->hypotheses += frame->hypotheses;
    tally->side_bits += frame->side_bits;
    tally->side_bit_errors += frame->side_bit_errors;
    tally->messages_sent += frame->message_sent;
    tally->messages_received += *frame->message != '\0';
    tally->oracle_bits += frame->oracle_bits;
    tally->hash = fl_digest_chain(tally->hash, frame);
    if (!isnan(frame->bit_errors)) {
        tally->bits += frame->payload_bits;
        tally->bit_errors += (uint64_t)frame->bit_errors;
    }
    if (frame->delivered)
        add_delivered(tally, frame);
    else
        add_lost(tally, frame);
}

static double ratio(double part, double whole)
{
    return whole > 0 ? part / whole : (double)NAN;
}

double fl_tally_share(const fl_tally *tally, uint32_t mode)
{
    return ratio((double)tally->mode_frames[mode], (double)tally->frames);
}

#define COUNTER(field)                                                                             \
    static double field(const fl_tally *tally)                                                     \
    {                                                                                              \
        return (double)tally->field;                                                               \
    }

COUNTER(frames)
COUNTER(frames_lost)
COUNTER(frames_wrong)
COUNTER(bits)
COUNTER(bit_errors)
COUNTER(side_bits)
COUNTER(side_bit_errors)
COUNTER(messages_sent)
COUNTER(messages_received)
COUNTER(mode_switches)
COUNTER(hypotheses)
COUNTER(sync_losses)
COUNTER(worst_outage_frames)

static double fer(const fl_tally *tally)
{
    return ratio(frames_lost(tally), frames(tally));
}

static double ber(const fl_tally *tally)
{
    return ratio(bit_errors(tally), bits(tally));
}

static double per_second(const fl_tally *tally, double total)
{
    return ratio(total * tally->symbol_rate_bd, frames(tally) * tally->frame_symbols);
}

static double goodput_bps(const fl_tally *tally)
{
    return per_second(tally, (double)tally->bits_delivered);
}

static double oracle_goodput_bps(const fl_tally *tally)
{
    return per_second(tally, tally->oracle_bits);
}

/* An oracle that could not expect even one bit is no yardstick. */
static double efficiency(const fl_tally *tally)
{
    return tally->oracle_bits >= 1 ? (double)tally->bits_delivered / tally->oracle_bits
                                   : (double)NAN;
}

/* Rounding to a nanodecibel takes out the error of the sum, so that a steady -3 dB averages to
 * exactly that. */
static double mean_power_db(const fl_tally *tally)
{
    if (!tally->frames)
        return (double)NAN;
    return rint(fl_power_to_db(tally->power_sum / frames(tally)) * 1e9) / 1e9 + 0.0;
}

static double recovery_time(const fl_tally *tally)
{
    return tally->recovered ? tally->recovery_s : (double)NAN;
}

static double symbols_per_second(const fl_tally *tally)
{
    return ratio(tally->frame_symbols, tally->wall_seconds_per_frame);
}

static double wall_seconds(const fl_tally *tally)
{
    return frames(tally) * tally->frame_symbols / symbols_per_second(tally);
}

const fl_figure fl_figures[] = {
    {"frames", FL_VALUE_COUNT, FL_LISTED_ALWAYS, frames, "frames sent"},
    {"frames_lost", FL_VALUE_COUNT, FL_LISTED_ALWAYS, frames_lost, "frames not delivered intact"},
    {"fer", FL_VALUE_RATIO, FL_LISTED_ALWAYS, fer, "the share of frames lost"},
    {"bits", FL_VALUE_COUNT, FL_LISTED_ALWAYS, bits, "payload bits decoded in the mode sent"},
    {"bit_errors", FL_VALUE_COUNT, FL_LISTED_ALWAYS, bit_errors, "payload bits decoded wrongly"},
    {"ber", FL_VALUE_RATIO, FL_LISTED_ALWAYS, ber, "the share of payload bits that were wrong"},
    {"sync_losses", FL_VALUE_COUNT, FL_LISTED_ALWAYS, sync_losses, "times that lock was lost"},
    {"worst_outage_frames", FL_VALUE_COUNT, FL_LISTED_ALWAYS, worst_outage_frames,
     "the longest run of lost frames"},
    {"mode_switches", FL_VALUE_COUNT, FL_LISTED_ALWAYS, mode_switches, "changes of the mode sent"},
    {"goodput_bps", FL_VALUE_BIT_RATE, FL_LISTED_ALWAYS, goodput_bps,
     "payload delivered per emulated second"},
    {"oracle_goodput_bps", FL_VALUE_BIT_RATE, FL_LISTED_ALWAYS, oracle_goodput_bps,
     "the goodput of a transmitter that knew the channel"},
    {"efficiency", FL_VALUE_RATIO, FL_LISTED_ALWAYS, efficiency, "goodput over the oracle's"},
    {"mean_power_db", FL_VALUE_DB, FL_LISTED_ALWAYS, mean_power_db, "the mean of linear power"},
    {"frames_wrong", FL_VALUE_COUNT, FL_LISTED_ALWAYS, frames_wrong,
     "frames that passed the CRC with wrong content"},
    {"hypotheses", FL_VALUE_COUNT, FL_LISTED_ALWAYS, hypotheses,
     "modes and rotations that the receiver tried"},
    {"side_bits", FL_VALUE_COUNT, FL_LISTED_IF_ANY, side_bits, "raw bits of the side channel"},
    {"side_bit_errors", FL_VALUE_COUNT, FL_LISTED_IF_ANY, side_bit_errors, "wrong side bits"},
    {"messages_sent", FL_VALUE_COUNT, FL_LISTED_IF_ANY, messages_sent, "messages sent in full"},
    {"messages_received", FL_VALUE_COUNT, FL_LISTED_IF_ANY, messages_received,
     "messages that passed their CRC"},
    {"wall_seconds", FL_VALUE_SECONDS, FL_LISTED_ALWAYS, wall_seconds, "how long the run took"},
    {"symbols_per_second", FL_VALUE_SYMBOL_RATE, FL_LISTED_ALWAYS, symbols_per_second,
     "symbols emulated per second of wall time"},
    {"mode_share", FL_VALUE_SHARES, FL_LISTED_ALWAYS, NULL, "a mode's share of the frames"},
    {"digest", FL_VALUE_DIGEST, FL_LISTED_ALWAYS, NULL, "a hash of every frame's record"},
    {"recovery_time", FL_VALUE_SECONDS, FL_LISTED_NEVER, recovery_time,
     "the time until frames arrive steadily"},
};
const size_t fl_figure_count = FL_COUNT(fl_figures);

const fl_figure *fl_figure_named(const char *name)
{
    for (size_t i = 0; i < fl_figure_count; i++)
        if (strcasecmp(name, fl_figures[i].name) == 0)
            return &fl_figures[i];
    return NULL;
}

bool fl_figure_is_recovery(const fl_figure *figure)
{
    return figure && figure->get == recovery_time;
}
