#include "nodes/modem/ladder.h"

static size_t payload_bytes(const fl_ladder *ladder, uint32_t mode)
{
    return ladder->modem->modes[mode].payload_bytes;
}

/* Of the modes that carry more than so many bytes, the sturdiest. */
static uint32_t next_rung(const fl_ladder *ladder, size_t bytes)
{
    uint32_t next = FL_NO_MODE;
    for (size_t i = 0; i < ladder->settings->n_modes; i++) {
        const uint32_t mode = ladder->settings->modes[i];
        if (payload_bytes(ladder, mode) > bytes &&
            (!next || ladder->needed_db[mode] < ladder->needed_db[next]))
            next = mode;
    }
    return next;
}

fl_ladder fl_ladder_of(const Fadelink__Transmitter *settings, const fl_modem *modem)
{
    fl_ladder ladder = {.settings = settings, .modem = modem};
    for (uint32_t mode = 1; mode <= FL_MODES; mode++)
        ladder.needed_db[mode] = fl_curve_snr_db(modem->modes[mode].curve, settings->target_fer);
    for (uint32_t mode = next_rung(&ladder, 0); mode;
         mode = next_rung(&ladder, payload_bytes(&ladder, mode)))
        ladder.rungs[ladder.count++] = mode;
    return ladder;
}

uint32_t fl_ladder_fastest(const fl_ladder *ladder, double snr_db)
{
    size_t rung = 0;
    while (rung + 1 < ladder->count && snr_db >= ladder->needed_db[ladder->rungs[rung + 1]])
        rung++;
    return ladder->rungs[rung];
}
