/* A stream of sample messages. Each is a byte for the size of its head, a byte for the size of its
 * body, and then those. Frames of two samples keep the bodies short. */
#include <math.h>
#include <string.h>

#include "nodes/wire/samples.h"
#include "tests/fuzz/fuzz.h"

static void take_part(fuzz_input *input, size_t size, zmq_msg_t *part)
{
    size = size < input->size ? size : input->size;
    memcpy(fl_part_allocate(part, size), input->bytes, size);
    *input = (fuzz_input){input->bytes + size, input->size - size};
}

void fuzz_samples(fuzz_input input)
{
    const fl_timing timing = {.frame_symbols = 2, .frames = 12, .periods = 12};
    fl_batch batch;
    fl_batch_init(&batch, 7, &timing);
    while (input.size >= 2) {
        const uint8_t *sizes = input.bytes;
        input = (fuzz_input){input.bytes + 2, input.size - 2};
        take_part(&input, sizes[0], &batch.packet.head);
        take_part(&input, sizes[1], &batch.packet.body);
        fl_error error = {0};
        if (!fl_batch_open(&batch, &error)) {
            fuzz_require_refusal(&error, FL_RUN_BROKE);
            break;
        }
        REQUIRE(batch.periods > 0 && batch.first_period + batch.periods <= timing.periods);
        for (size_t i = 0; i < batch.periods * timing.frame_symbols; i++)
            REQUIRE(isfinite(batch.samples[i].re) && isfinite(batch.samples[i].im));
    }
    fl_batch_free(&batch);
}
