/* The modes that a link chooses among, in order, and the SNR that each needs. */
#pragma once

#include "nodes/modem/modem.h"

typedef struct {
    const Fadelink__Transmitter *settings;
    const fl_modem *modem;
    double needed_db[FL_MODES + 1]; /* the SNR at which each mode just meets the target */
    /* From the sturdiest to the fastest, without any that another beats on both counts. */
    uint32_t rungs[FL_MODES];
    size_t count;
} fl_ladder;

/* The settings and the modem must outlive the ladder. */
fl_ladder fl_ladder_of(const Fadelink__Transmitter *settings, const fl_modem *modem);

/* The fastest mode that meets the target at this SNR; else, or for NaN, the sturdiest. */
uint32_t fl_ladder_fastest(const fl_ladder *ladder, double snr_db);
