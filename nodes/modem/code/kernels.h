/* Private to the codes: loops over every step, in a table for each instruction set. */
#pragma once

#include <stddef.h>

#include "nodes/base/cpu.h"
#include "nodes/modem/code/costs.h"

/* Eight fields fill width bytes exactly, and fit in a word whether packed or not. */
#define FL_FIELD_GROUP 8

typedef struct {
    /* As in bits.h, but each touches eight bytes from where a packed group starts. */
    void (*unpack_groups)(const uint8_t *bytes, unsigned width, size_t groups, uint8_t *fields);
    void (*pack_groups)(const uint8_t *fields, unsigned width, size_t groups, uint8_t *bytes);
    /* Each two-bit label as two bytes, its high bit first. */
    void (*split_labels)(const uint8_t *labels, size_t steps, uint8_t *bits);
    /* From two soft values a step: a label pays the magnitude of each that it contradicts. */
    void (*pair_costs)(const int8_t *soft, size_t steps, fl_costs *costs);
} fl_code_kernels;

FL_DECLARE_KERNELS(fl_code_kernels)
