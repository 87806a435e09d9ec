#include "nodes/modem/sync/jump_repair.h"

#include <string.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"
#include "nodes/modem/sync/pilots.h"

/* Log-likelihood ratios: of a jump against none, and of the best interval against one still tried.
 */
#define EVIDENCE_OF_JUMP 8.0
#define DOUBT_OF_PLACE 6.0

enum {
    MOST_INTERVALS_ASIDE = 3,
    SETTLING_SYMBOLS = 32, /* decoded on each side of the places, for the paths to settle */
};

struct fl_jump_repair {
    const fl_modem *modem;
    fl_carrier carrier;
    double *explained; /* by interval: the energy of two steady gains that meet just before it */
    fl_cf32 *frame;
    fl_cf32 *trial;

    fl_cf32 turn_back;
    size_t guess;     /* the place that the pilots suggest */
    fl_cf32 *symbols; /* equalised, and turned back from there on */
};

fl_jump_repair *fl_jump_repair_create(const fl_modem *modem)
{
    const size_t sightings = fl_pilot_sightings(&modem->frame);
    fl_jump_repair *repair = fl_alloc(1, sizeof *repair);
    *repair = (fl_jump_repair){
        .modem = modem,
        .carrier = fl_carrier_create(sightings),
        .explained = fl_alloc(sightings, sizeof(double)),
        .frame = fl_alloc(modem->frame.symbols, sizeof(fl_cf32)),
        .trial = fl_alloc(modem->frame.symbols, sizeof(fl_cf32)),
        .symbols = fl_alloc(modem->frame.symbols, sizeof(fl_cf32)),
    };
    return repair;
}

void fl_jump_repair_destroy(fl_jump_repair *repair)
{
    if (!repair)
        return;
    fl_carrier_destroy(&repair->carrier);
    free(repair->explained);
    free(repair->frame);
    free(repair->trial);
    free(repair->symbols);
    free(repair);
}

/* Which sightings the jump may have come just before, and its angle. */
typedef struct {
    size_t earliest, likeliest, latest;
    double turns;
} suspicion;

static bool suspect(fl_jump_repair *repair, suspicion *jump)
{
    const fl_sighting *sightings = repair->carrier.sightings;
    const size_t count = repair->carrier.count;
    fl_cf32 after = {0, 0};
    float weight_after = 0;
    double energy = 0;
    for (size_t i = 0; i < count; i++) {
        after = fl_cadd(after, fl_cscale(sightings[i].gain, sightings[i].weight));
        weight_after += sightings[i].weight;
        energy += (double)(sightings[i].weight * fl_cnorm(sightings[i].gain));
    }
    double *explained = repair->explained;
    explained[0] = (double)(fl_cnorm(after) / weight_after);
    fl_cf32 before = {0, 0};
    float weight_before = 0;
    *jump = (suspicion){0};
    for (size_t i = 1; i < count; i++) {
        const fl_cf32 moved = fl_cscale(sightings[i - 1].gain, sightings[i - 1].weight);
        before = fl_cadd(before, moved);
        after = fl_csub(after, moved);
        weight_before += sightings[i - 1].weight;
        weight_after -= sightings[i - 1].weight;
        explained[i] = (double)(fl_cnorm(before) / weight_before + fl_cnorm(after) / weight_after);
        if (explained[i] > explained[jump->likeliest])
            *jump = (suspicion){i, i, i, fl_angle_turns(fl_cmul_conj(after, before))};
    }
    const double best = explained[jump->likeliest];
    const double noise = (energy - best) / (double)(count - 2);
    for (size_t i = 1; i < count; i++) {
        const size_t aside = i < jump->likeliest ? jump->likeliest - i : i - jump->likeliest;
        if (aside <= MOST_INTERVALS_ASIDE && best - explained[i] < DOUBT_OF_PLACE * noise) {
            jump->earliest = i < jump->earliest ? i : jump->earliest;
            jump->latest = i > jump->latest ? i : jump->latest;
        }
    }
    return jump->likeliest > 0 && best - explained[0] > EVIDENCE_OF_JUMP * noise;
}

static void turn(fl_cf32 *symbols, size_t first, size_t end, fl_cf32 phasor)
{
    for (size_t i = first; i < end; i++)
        symbols[i] = fl_cmul(symbols[i], phasor);
}

/* Copies symbols first to end - 1, with the turn moved from the guess to a place among them. */
static void move_turn(const fl_jump_repair *repair, size_t place, size_t first, size_t end,
                      fl_cf32 *symbols)
{
    const fl_cf32 back = repair->turn_back;
    memcpy(symbols + first, repair->symbols + first, (end - first) * sizeof *symbols);
    turn(symbols, place, repair->guess, back);
    turn(symbols, repair->guess, place, (fl_cf32){back.re, -back.im});
}

void fl_jump_undo(const fl_jump_repair *repair, size_t place, fl_cf32 *symbols)
{
    move_turn(repair, place, 0, repair->modem->frame.data_symbols, symbols);
}

/* With the jump taken out, the pilots once more describe a smooth carrier. */
static void equalise_turned_back(fl_jump_repair *repair, const fl_cf32 *samples, size_t position)
{
    const fl_frame *frame = &repair->modem->frame;
    memcpy(repair->trial, samples, frame->symbols * sizeof *samples);
    turn(repair->trial, position, frame->symbols, repair->turn_back);
    fl_pilot_carrier(&repair->carrier, frame, repair->trial);
    fl_carrier_remove(&repair->carrier, repair->trial, frame->symbols, repair->frame);
    fl_frame_extract(frame, repair->frame, repair->symbols);
    repair->guess = fl_frame_data_before(frame, position);
}

static void rank_places(fl_jump_repair *repair, const fl_codec *codec, unsigned steal_offset,
                        size_t earliest, size_t latest, fl_jump *jump)
{
    const size_t symbols = repair->modem->frame.data_symbols;
    const size_t granule = codec->granule;
    const size_t first =
        earliest > SETTLING_SYMBOLS ? (earliest - SETTLING_SYMBOLS) / granule * granule : 0;
    size_t end = (latest + SETTLING_SYMBOLS + granule - 1) / granule * granule;
    end = end + SETTLING_SYMBOLS < symbols ? end : symbols;
    const fl_span span = {first, end - first, {first == 0, end == symbols}, steal_offset};

    double sums[FL_MOST_JUMP_PLACES];
    const size_t stride = (latest - earliest) / FL_MOST_JUMP_PLACES + 1;
    jump->count = 0;
    for (size_t place = earliest; place <= latest; place += stride) {
        move_turn(repair, place, first, end, repair->trial);
        const double sum =
            fl_codec_decode(codec, repair->modem->workspace, span, repair->trial + first, NULL);
        size_t rank = jump->count++;
        for (; rank > 0 && sum < sums[rank - 1]; rank--) {
            sums[rank] = sums[rank - 1];
            jump->places[rank] = jump->places[rank - 1];
        }
        sums[rank] = sum;
        jump->places[rank] = place;
    }
}

bool fl_jump_find(fl_jump_repair *repair, const fl_cf32 *samples, double frequency,
                  const fl_codec *codec, unsigned steal_offset, fl_jump *jump)
{
    const fl_frame *frame = &repair->modem->frame;
    fl_sight_pilots(&repair->carrier, frame, samples);
    fl_carrier_tune(&repair->carrier, frequency);
    suspicion seen;
    if (!suspect(repair, &seen))
        return false;

    const fl_sighting *sightings = repair->carrier.sightings;
    const size_t earliest = fl_frame_data_before(frame, (size_t)sightings[seen.earliest - 1].time);
    const size_t latest = fl_frame_data_before(frame, (size_t)sightings[seen.latest].time);
    const float between = (sightings[seen.likeliest - 1].time + sightings[seen.likeliest].time) / 2;
    jump->turns = seen.turns;
    repair->turn_back = fl_phasor(-seen.turns);
    equalise_turned_back(repair, samples, (size_t)between);
    rank_places(repair, codec, steal_offset, earliest, latest, jump);
    return true;
}
