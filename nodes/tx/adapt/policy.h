/* What an adaptation policy is given and what it answers. */
#pragma once

#include "nodes/base/reason.h"
#include "nodes/modem/ladder.h"
#include "nodes/tx/adapt/announcer.h"

/* A report, set beside what the transmitter knows of the frame that it describes. */
typedef struct {
    const fl_report *report; /* NULL for the first D frames, and when feedback loss blanked it */
    bool blank;
    uint64_t age_frames;     /* from that frame to the one being built */
    uint32_t mode;           /* that it was sent in */
    double power_db;         /* that it was sent at */
    bool power_echoed;       /* the receiver has said so too */
    uint32_t announced_mode; /* the step up that it announced, if any */
    double channel_db;       /* its SNR had it been sent at 0 dB; NaN if the receiver saw nothing */
} fl_observation;

typedef struct {
    uint32_t mode;
    double power_db;
} fl_choice;

/* The policy's own choice, and the parts of it that the timeline overrides. */
typedef struct {
    fl_choice chosen;
    fl_choice held; /* FL_NO_MODE and NaN for what is not held */
    fl_announcer announcer;
    fl_reason reason;
} fl_decision;

/* What goes on the air. */
fl_choice fl_decision_in_force(const fl_decision *decision);

/* How many reports in a row have asked for the same thing. It starts zeroed. */
typedef struct {
    int wish;
    uint64_t reports;
} fl_streak;

/* Counts one more report, and says whether enough of them agree to act. */
bool fl_streak_confirms(fl_streak *streak, int wish, const Fadelink__Transmitter *settings);

bool fl_adapts_mode(const Fadelink__Transmitter *settings);
bool fl_adapts_power(const Fadelink__Transmitter *settings);

double fl_power_within_limits(const Fadelink__Transmitter *settings, double power_db);

/* The power that a mode can count on: the most, if the policy is free to ask for it. */
double fl_power_on_offer_db(const Fadelink__Transmitter *settings, const fl_decision *decision);
