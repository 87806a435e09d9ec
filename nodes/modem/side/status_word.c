#include "nodes/modem/side/status_word.h"

#include <assert.h>
#include <math.h>

#include "nodes/modem/mode.h"
#include "nodes/modem/packet.h"

#define LEAST_POWER_DB (-50.0)

enum {
    FIELD_BITS = FL_STATUS_BITS / 2,
    MODE_BITS = 4,
    UNSTATED_POWER = 255,
};
static_assert(FL_MODES <= 1 << MODE_BITS, "the status word names any mode");

/* The fields, then the first bits of their CRC-32. */
static uint32_t with_check(uint32_t fields)
{
    uint8_t bytes[2 + FL_CRC_BYTES] = {(uint8_t)(fields >> 8), (uint8_t)fields};
    fl_crc_append(bytes, 2);
    return fields << FIELD_BITS | (uint32_t)bytes[2] << 4 | (uint32_t)bytes[3] >> 4;
}

static unsigned scrambler_bit(const uint8_t *scrambler, size_t index)
{
    return scrambler[index / 8] >> index % 8 & 1;
}

void fl_status_word_write(fl_status_word status, const uint8_t *scrambler, uint8_t *side,
                          size_t count)
{
    const double steps = rint((status.power_db - LEAST_POWER_DB) / FL_STATUS_POWER_STEP_DB);
    const uint32_t power = steps >= 0 && steps < UNSTATED_POWER ? (uint32_t)steps : UNSTATED_POWER;
    const uint32_t word = with_check(power << MODE_BITS | (status.next_mode - 1));
    for (size_t i = 0; i < count; i++)
        side[i] = (uint8_t)((word >> i % FL_STATUS_BITS & 1) ^ scrambler_bit(scrambler, i));
}

bool fl_status_word_read(const int8_t *side, size_t count, const uint8_t *scrambler,
                         fl_status_word *status)
{
    if (count < FL_STATUS_BITS)
        return false;
    uint32_t word = 0;
    for (size_t bit = 0; bit < FL_STATUS_BITS; bit++) {
        int votes = 0;
        for (size_t i = bit; i < count; i += FL_STATUS_BITS)
            votes += scrambler_bit(scrambler, i) ? -side[i] : side[i];
        word |= (uint32_t)(votes > 0) << bit;
    }
    const uint32_t fields = word >> FIELD_BITS;
    const uint32_t power = fields >> MODE_BITS;
    *status = (fl_status_word){
        .next_mode = fields % (1 << MODE_BITS) + 1,
        .power_db = power == UNSTATED_POWER ? (double)NAN
                                            : LEAST_POWER_DB + power * FL_STATUS_POWER_STEP_DB,
    };
    return word == with_check(fields);
}
