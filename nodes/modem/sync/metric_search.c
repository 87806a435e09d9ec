#include "nodes/modem/sync/metric_search.h"

#include <math.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "nodes/modem/packet.h"
#include "nodes/modem/sync/decisions.h"
#include "nodes/modem/sync/equaliser.h"
#include "nodes/modem/sync/jump_repair.h"
#include "nodes/modem/sync/metric_floor.h"

/* A probe's sum scatters by 6%, so this leaves four deviations. */
#define PROBE_SLACK 1.25
/* No frame passes its CRC this far below its mode's 1% point, even allowing for the pilots' error.
 */
#define HOPELESS_DB 6.0
/* Without a CRC, a rival must score this much better to displace the expected mode. */
#define EXPECTED_ADVANTAGE 0.9

enum {
    PROBE_SYMBOLS = 256,
    MOST_ROTATIONS = 8,
    MOST_FULL_DECODES = 12,
    MOST_CODED_REPAIRS = 8,
};

typedef struct {
    uint32_t mode;
    unsigned rotation;
    double score;
} hypothesis;

/* One decode of the whole frame. */
typedef struct {
    fl_reading reading;
    fl_decoded decoded;
    fl_cf32 *own_symbols;
    bool polished;
} attempt;

struct fl_metric_search {
    const fl_modem *modem;
    fl_search_settings settings;
    fl_equaliser *equaliser;
    fl_jump_repair *repair; /* NULL if jumps are not repaired */
    fl_carrier residual;
    double floors[FL_MODES + 1];
    struct {
        unsigned offset;
        bool unknown;
    } stealing[FL_MODES + 1];

    attempt attempts[2];
    attempt *best, *trial;
    uint32_t expected_mode;
    unsigned hypotheses;
};

static size_t data_symbols(const fl_metric_search *search)
{
    return search->modem->frame.data_symbols;
}

static const fl_codec *codec_of(const fl_metric_search *search, uint32_t mode)
{
    return search->modem->modes[mode].codec;
}

fl_metric_search *fl_metric_search_create(const fl_modem *modem, fl_search_settings settings)
{
    fl_metric_search *search = fl_alloc(1, sizeof *search);
    search->modem = modem;
    search->settings = settings;
    search->equaliser = fl_equaliser_create(modem, settings.sync);
    if (settings.repair_jumps && settings.sync == FL_SYNC(ASSISTED))
        search->repair = fl_jump_repair_create(modem);
    search->residual = fl_carrier_create(data_symbols(search) / FL_DECISION_BLOCK);
    fl_metric_floors(modem, search->floors);
    for (uint32_t mode = 1; mode <= FL_MODES; mode++)
        search->stealing[mode].unknown =
            settings.blind_stealing && codec_of(search, mode)->stealing.period;
    for (size_t i = 0; i < FL_COUNT(search->attempts); i++) {
        search->attempts[i].decoded = fl_decoded_create(data_symbols(search));
        search->attempts[i].own_symbols = fl_alloc(data_symbols(search), sizeof(fl_cf32));
    }
    search->best = &search->attempts[0];
    search->trial = &search->attempts[1];
    return search;
}

void fl_metric_search_destroy(fl_metric_search *search)
{
    if (!search)
        return;
    for (size_t i = 0; i < FL_COUNT(search->attempts); i++) {
        fl_decoded_destroy(&search->attempts[i].decoded);
        free(search->attempts[i].own_symbols);
    }
    fl_carrier_destroy(&search->residual);
    fl_jump_repair_destroy(search->repair);
    fl_equaliser_destroy(search->equaliser);
    free(search);
}

/* Ranks modes against each other. Its logarithm is the length, per symbol, of the frame's shortest
 * description in that mode: the data bits, plus the noise that they leave unexplained. */
static double score(uint32_t mode, double sum_per_symbol)
{
    return sum_per_symbol * fl_exp(fl_mode_rate(mode) * FL_LN2);
}

/* The span's least sum over the offsets that the stealing pattern may have, and sets that offset.
 */
static double least_sum(fl_metric_search *search, uint32_t mode, const fl_cf32 *symbols,
                        fl_span *span)
{
    const fl_codec *codec = codec_of(search, mode);
    const unsigned offsets = search->stealing[mode].unknown ? codec->stealing.offsets : 1;
    fl_span tried = *span;
    double least = HUGE_VAL;
    for (unsigned step = 0; step < offsets; step++) {
        tried.steal_offset = search->stealing[mode].offset + step;
        const double sum = fl_codec_decode(codec, search->modem->workspace, tried, symbols, NULL);
        if (sum < least)
            *span = tried;
        least = fmin(least, sum);
    }
    return least;
}

static bool beats(const fl_metric_search *search, const fl_reading *rival, const fl_reading *best)
{
    if (rival->crc_ok || best->mode == FL_NO_MODE)
        return true;
    if (rival->mode == best->mode)
        return rival->metric_sum < best->metric_sum;
    const double advantage = best->mode == search->expected_mode ? EXPECTED_ADVANTAGE : 1;
    return rival->metric_sum < rival->threshold &&
           score(rival->mode, rival->metric_sum) < advantage * score(best->mode, best->metric_sum);
}

/* Decodes the whole frame, and keeps the result if it is the best so far. Returns whether its CRC
 * held, which ends the search. */
static bool decode(fl_metric_search *search, uint32_t mode, const fl_cf32 *symbols)
{
    const fl_modem *modem = search->modem;
    attempt *trial = search->trial;
    fl_span span = fl_whole_span(data_symbols(search), search->stealing[mode].offset);
    if (search->stealing[mode].unknown)
        least_sum(search, mode, symbols, &span);
    const double sum =
        fl_codec_decode(codec_of(search, mode), modem->workspace, span, symbols, &trial->decoded);
    trial->polished = false;
    trial->reading = (fl_reading){
        .mode = mode,
        .metric_sum = sum,
        .threshold = FL_LOCK_SHARE * search->floors[mode] * (double)span.count,
        .crc_ok = fl_packet_open(trial->decoded.bytes, modem->modes[mode].payload_bytes,
                                 modem->scrambler),
        .packet = trial->decoded.bytes,
        .side = trial->decoded.side,
        .symbols = symbols,
        .steal_offset = span.steal_offset,
    };
    if (beats(search, &trial->reading, &search->best->reading)) {
        search->trial = search->best;
        search->best = trial;
    }
    return trial->reading.crc_ok;
}

static double trimmed_sum(fl_metric_search *search)
{
    const attempt *best = search->best;
    return fl_trim_metric(&search->residual, &codec_of(search, best->reading.mode)->constellation,
                          best->reading.symbols, best->decoded.labels, data_symbols(search),
                          best->reading.metric_sum);
}

/* A frame that only just failed was mostly decided right, and those decisions show the carrier
 * better than anything else. So take that carrier out, and decode once more. */
static bool polish(fl_metric_search *search)
{
    const fl_reading best = search->best->reading;
    if (search->settings.sync == FL_SYNC(IDEAL) || best.mode == FL_NO_MODE ||
        search->best->polished || trimmed_sum(search) > best.threshold)
        return false;
    fl_cf32 *symbols = search->trial->own_symbols;
    fl_carrier_remove(&search->residual, best.symbols, data_symbols(search), symbols);
    const bool passed = decode(search, best.mode, symbols);
    search->best->polished = true;
    return passed;
}

static bool decode_expected(fl_metric_search *search)
{
    const uint32_t mode = search->expected_mode;
    const fl_cf32 *symbols = mode ? fl_equaliser_expected(search->equaliser, mode) : NULL;
    search->hypotheses += symbols != NULL;
    return symbols && (decode(search, mode, symbols) || polish(search));
}

static bool decode_repaired(fl_metric_search *search, const fl_cf32 *samples, fl_jump *jump)
{
    const uint32_t mode = search->expected_mode;
    double frequency = 0;
    if (!search->repair || !mode || !fl_equaliser_frequency(search->equaliser, &frequency) ||
        !fl_jump_find(search->repair, samples, frequency, codec_of(search, mode),
                      search->stealing[mode].offset, jump))
        return false;
    /* Without a code, only the CRC can place a quarter turn; but then a decode costs little. */
    const size_t most = fl_mode_is_coded(mode) ? MOST_CODED_REPAIRS : FL_MOST_JUMP_PLACES;
    for (size_t rank = 0; rank < jump->count && rank < most; rank++) {
        fl_cf32 *symbols = search->trial->own_symbols;
        fl_jump_undo(search->repair, jump->places[rank], symbols);
        if (decode(search, mode, symbols) || (rank == 0 && polish(search))) {
            jump->places[0] = jump->places[rank];
            return true;
        }
    }
    return false;
}

/* The first symbols of a hypothesis, in the trial's own array if they have to be turned. */
static const fl_cf32 *symbols_of(fl_metric_search *search, hypothesis tried, size_t count)
{
    unsigned rotations = 1;
    const fl_cf32 *symbols = fl_equaliser_afresh(search->equaliser, tried.mode, &rotations);
    if (tried.rotation == 0)
        return symbols;
    const fl_cf32 turn = fl_phasor((double)tried.rotation / rotations);
    for (size_t i = 0; i < count; i++)
        search->trial->own_symbols[i] = fl_cmul(symbols[i], turn);
    return search->trial->own_symbols;
}

/* Adds the mode's promising rotations to a list that is kept in order of score. */
static size_t probe(fl_metric_search *search, uint32_t mode, hypothesis *ranked, size_t count)
{
    const size_t granule = codec_of(search, mode)->granule;
    const size_t length = (PROBE_SYMBOLS + granule - 1) / granule * granule;
    fl_span span = length + PROBE_SYMBOLS < data_symbols(search)
                       ? (fl_span){.count = length, .ends = {.starts_at_zero = true}}
                       : fl_whole_span(data_symbols(search), 0);
    unsigned rotations = 1;
    fl_equaliser_afresh(search->equaliser, mode, &rotations);
    search->hypotheses += rotations;
    for (hypothesis tried = {mode, 0, 0}; tried.rotation < rotations; tried.rotation++) {
        const double sum = least_sum(search, mode, symbols_of(search, tried, span.count), &span) /
                           (double)span.count;
        if (sum > PROBE_SLACK * FL_LOCK_SHARE * search->floors[mode])
            continue;
        tried.score = score(mode, sum);
        size_t rank = count++;
        for (; rank > 0 && tried.score < ranked[rank - 1].score; rank--)
            ranked[rank] = ranked[rank - 1];
        ranked[rank] = tried;
    }
    return count;
}

static bool decode_rivals(fl_metric_search *search, double known_snr)
{
    const bool assisted = search->settings.sync == FL_SYNC(ASSISTED);
    hypothesis ranked[FL_MODES * MOST_ROTATIONS];
    size_t count = 0;
    for (uint32_t mode = 1; mode <= FL_MODES; mode++)
        if (!assisted ||
            known_snr > fl_db_to_power(search->modem->modes[mode].curve.point_db - HOPELESS_DB))
            count = probe(search, mode, ranked, count);

    for (size_t rank = 0; rank < count && rank < MOST_FULL_DECODES; rank++) {
        const hypothesis tried = ranked[rank];
        if (tried.score > PROBE_SLACK * ranked[0].score)
            break;
        const bool done_already = assisted && tried.mode == search->expected_mode;
        if (!done_already &&
            (decode(search, tried.mode, symbols_of(search, tried, data_symbols(search))) ||
             polish(search)))
            return true;
    }
    return false;
}

/* Keeps what a frame that passed its CRC has shown of the link. */
static void learn(fl_metric_search *search, fl_reading *reading)
{
    if (!reading->repaired) /* or the equaliser's carrier would have the jump in it */
        reading->turned =
            fl_equaliser_confirm(search->equaliser, reading->mode, search->best->decoded.labels);
    reading->offset_found = search->stealing[reading->mode].unknown;
    search->stealing[reading->mode].unknown = false;
    search->stealing[reading->mode].offset = reading->steal_offset;
}

fl_reading fl_metric_search_read(fl_metric_search *search, const fl_sighted_frame *frame)
{
    const bool ideal = search->settings.sync == FL_SYNC(IDEAL);
    const double known_snr = fl_equaliser_start(search->equaliser, frame->samples, frame->gains);
    search->expected_mode = frame->expected_mode;
    search->best->reading = (fl_reading){0};
    search->hypotheses = 0;

    /* The pilots can vouch for a frame whose unique word was lost to noise or a phase jump. */
    const bool worth_decoding = frame->word_present || known_snr > 0.5;
    fl_jump jump;
    bool repaired = false;
    if (worth_decoding && !decode_expected(search) && !ideal) {
        repaired = decode_repaired(search, frame->samples, &jump);
        if (!repaired)
            decode_rivals(search, known_snr);
    }

    fl_reading reading = search->best->reading;
    reading.known_snr = known_snr;
    reading.hypotheses = search->hypotheses;
    if (!ideal && (reading.crc_ok || reading.metric_sum < reading.threshold))
        reading.metric_sum = trimmed_sum(search);
    if (repaired) {
        reading.repaired = true;
        reading.jump_turns = jump.turns;
        reading.jump_place = jump.places[0];
    }
    if (reading.crc_ok)
        learn(search, &reading);
    return reading;
}
