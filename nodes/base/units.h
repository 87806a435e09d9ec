/* Quantities as people type them ("20ms", "10 dB", "90°", "1e6Bd"), and as we write them back.
 * A prefix shifts the decimal exponent before rounding, so "20ms" and "0.02s" are the same double.
 * Messages name the cause and the cure, but not the place. */
#pragma once

#include <stdint.h>

#include "nodes/base/error.h"

/* What a quantity measures. Its value is held in the first unit listed. */
typedef enum {
    FL_UNIT_NONE,    /* a bare number */
    FL_UNIT_SECONDS, /* s, ms, us, ns, min, h */
    FL_UNIT_HERTZ,   /* Hz, mHz, kHz, MHz, GHz */
    FL_UNIT_BAUD,    /* Bd, kBd, MBd, GBd */
    FL_UNIT_BPS,     /* bps, kbps, Mbps, Gbps */
    FL_UNIT_DB,      /* dB */
    FL_UNIT_DEGREES, /* deg, rad */
    FL_UNIT_RATIO,   /* a bare fraction, or % */
} fl_unit;

/* Reads a finite quantity of the given kind. The unit may be left out only of a ratio, and of a
 * zero that is not in dB. */
bool fl_quantity_parse(const char *text, fl_unit unit, double *value, fl_error *error);

/* Reads a finite quantity and tells its kind, which is FL_UNIT_NONE for a bare number. */
bool fl_quantity_parse_any(const char *text, fl_unit *unit, double *value, fl_error *error);

/* Reads a whole number from 0 to 2^64 - 1: "2048", "1e6" or "0xff". */
bool fl_whole_parse(const char *text, uint64_t *value, fl_error *error);

typedef struct {
    char text[48];
} fl_quantity_text;

/* The shortest text, with a fitting prefix, that reads back as exactly this finite value. */
fl_quantity_text fl_quantity_format(double value, fl_unit unit);

/* The same, rounded to so many significant digits. */
fl_quantity_text fl_quantity_round(double value, fl_unit unit, int digits);
