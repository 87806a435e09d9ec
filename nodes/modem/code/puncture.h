/* Puncturing of a rate-1/2 code: between the labels of trellis steps and the bits that are sent. */
#pragma once

#include <stddef.h>

#include "nodes/base/cpu.h"
#include "nodes/modem/code/costs.h"

enum {
    FL_MAX_PUNCTURE_STEPS = 7,
};

/* One period of the pattern. Every function below starts at the beginning of one. */
typedef struct {
    unsigned steps, bits;
    uint8_t sent[FL_MAX_PUNCTURE_STEPS]; /* a mask on each step's label */
    fl_simd simd;
} fl_puncture;

/* From a string of 0 and 1 for each polynomial. */
fl_puncture fl_puncture_of(const char *const sent[2]);

/* The whole steps that fit in so many sent bits, and the bits that so many steps send. */
size_t fl_puncture_steps(const fl_puncture *puncture, size_t bits);
size_t fl_puncture_bits(const fl_puncture *puncture, size_t steps);

/* The sent bits, one to a byte. */
void fl_puncture_labels(const fl_puncture *puncture, const uint8_t *labels, size_t steps,
                        uint8_t *bits);

/* Branch costs from the sent bits' soft values: a label pays the magnitude of each that it
 * contradicts. A bit that was not sent, like a soft value of zero, costs no label anything. */
void fl_puncture_costs(const fl_puncture *puncture, const int8_t *soft, size_t steps,
                       fl_costs *costs);
