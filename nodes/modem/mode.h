/* The table of modes: each names a constellation and the code that runs on it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "nodes/base/error.h"

/* Modes are numbered from 1, on the wire too, so a new one goes at the end of the table. */
enum {
    FL_NO_MODE = 0,
    FL_MODES = 16,
};

typedef enum {
    FL_CODE_CONVOLUTIONAL, /* K=7, rate 1/2, punctured to the mode's rate */
    FL_CODE_TCM,           /* Ungerboeck's trellis-coded modulation */
    FL_CODE_NONE,
    FL_CODE_QUARTER_TURN, /* uncoded, with the quadrant sent differentially */
} fl_code;

typedef struct {
    const char *name;
    fl_code code;
    unsigned label_bits; /* log2 of the constellation's size */
    /* Which outputs of the 133 and 171 polynomials are sent, step by step. */
    const char *sent[2];
} fl_mode;

const fl_mode *fl_mode_info(uint32_t mode);

/* "none" for FL_NO_MODE. */
const char *fl_mode_name(uint32_t mode);

/* Ignores case; FL_NO_MODE if there is no such mode. */
uint32_t fl_mode_named(const char *name);

/* The same, but fails with the nearest name. */
bool fl_mode_parse(const char *name, uint32_t *mode, fl_error *error);

/* Information bits per data symbol. */
double fl_mode_rate(uint32_t mode);

/* The coded modes make up the default ladder. */
bool fl_mode_is_coded(uint32_t mode);
