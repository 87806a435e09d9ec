/* The strongest tone in a short record, by a radix-2 FFT in a fixed order of operations. */
#pragma once

#include <stddef.h>

#include "nodes/base/cpu.h"
#include "nodes/base/maths/cf32.h"

typedef struct {
    size_t size;
    fl_cf32 *record; /* the caller fills all of it, padding with zeros */

    fl_simd simd;
    float *twiddles; /* a row for each stage: its real parts, then its imaginary parts */
    float *work;
} fl_spectrum;

/* The size is the least power of two that is at least this. */
fl_spectrum fl_spectrum_create(size_t least_size);
void fl_spectrum_destroy(fl_spectrum *spectrum);

/* In turns per sample of the record, from -1/2 to 1/2. */
double fl_spectrum_peak(fl_spectrum *spectrum);
