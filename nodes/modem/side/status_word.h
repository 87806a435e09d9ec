/* The transmitter's status, which fills the side bits of every frame that no message needs. It is a
 * word of 12 bits and a 12-bit check, repeated as often as it fits. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    FL_STATUS_BITS = 24,
};

/* The word states power in steps of this size. */
#define FL_STATUS_POWER_STEP_DB 0.25

typedef struct {
    uint32_t next_mode; /* the mode to expect in the next frame */
    double power_db;    /* of this frame; NaN outside the word's range, -50 to 13.5 dB */
} fl_status_word;

/* Fills so many side bits, one to a byte. The scrambler must have a bit for each. */
void fl_status_word_write(fl_status_word status, const uint8_t *scrambler, uint8_t *side,
                          size_t count);

/* False if there are too few soft bits, or the check fails. */
bool fl_status_word_read(const int8_t *side, size_t count, const uint8_t *scrambler,
                         fl_status_word *status);
