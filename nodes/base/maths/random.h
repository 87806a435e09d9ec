/* Random values as a pure function of (seed, stream, index), from Philox4x32-10. There is no
 * generator state, so how a stream is cut into calls cannot change it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "nodes/base/cpu.h"
#include "nodes/base/maths/cf32.h"

/* Each use of randomness has a stream of its own. The numbers are part of the signal model. */
typedef enum {
    FL_STREAM_PAYLOAD = 0,
    FL_STREAM_NOISE = 1,
    FL_STREAM_FADING = 2,
    FL_STREAM_PHASE_NOISE = 3,
    FL_STREAM_FEEDBACK_LOSS = 4,
    FL_STREAM_SCRAMBLER = 5,
    FL_STREAM_PILOTS = 6,
    FL_STREAM_CALIBRATION = 7,
    FL_STREAM_SWITCHING = 8,
    FL_STREAM_STEALING = 9,
} fl_stream;

typedef struct {
    uint64_t seed;
    fl_stream stream;
} fl_random;

/* The first bytes of the index-th byte string, such as one frame's payload. */
void fl_random_bytes(fl_random random, uint64_t index, uint8_t *bytes, size_t count);

/* Uniform on [0, 1). */
double fl_random_uniform(fl_random random, uint64_t index);

/* Circular Gaussian samples of unit power, from the first-th of the stream on. */
void fl_random_gaussian(fl_random random, uint64_t first, fl_cf32 *samples, size_t count);

/* The same samples, from an instruction set that the caller has chosen. */
void fl_random_gaussian_with(fl_simd simd, fl_random random, uint64_t first, fl_cf32 *samples,
                             size_t count);
