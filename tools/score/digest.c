#include "tools/score/digest.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <xxhash.h>

#include "nodes/base/memory.h"

enum {
    WORD_BYTES = 8,
    HASH_DIGITS = 16,
};

/* NaN's bits differ between CPUs, and protobuf-c sends -0 as 0, so each gets one fixed form. */
static uint64_t bits_of(double value)
{
    if (isnan(value))
        return UINT64_MAX;
    uint64_t bits = 0;
    if (value != 0)
        memcpy(&bits, &value, sizeof bits);
    return bits;
}

static void put_little_endian(uint8_t *bytes, uint64_t word)
{
    for (unsigned i = 0; i < WORD_BYTES; i++)
        bytes[i] = (uint8_t)(word >> 8 * i);
}

uint64_t fl_digest_frame(const fl_scored_frame *frame)
{
    const uint64_t words[] = {
        frame->index,
        frame->mode,
        frame->payload_bits,
        bits_of(frame->power_db),
        bits_of(frame->snr_db),
        frame->locked,
        frame->crc_ok,
        frame->decoded_mode,
        bits_of(frame->metric_sum),
        bits_of(frame->snr_estimate_db),
        frame->delivered,
        bits_of(frame->bit_errors),
    };
    uint8_t bytes[sizeof words];
    for (size_t i = 0; i < FL_COUNT(words); i++)
        put_little_endian(bytes + WORD_BYTES * i, words[i]);
    return XXH64(bytes, sizeof bytes, 0);
}

uint64_t fl_digest_chain(uint64_t hash, const fl_scored_frame *frame)
{
    uint8_t bytes[WORD_BYTES];
    put_little_endian(bytes, frame->hash);
    return XXH64(bytes, sizeof bytes, hash);
}

fl_phrase fl_digest_phrase(uint64_t hash)
{
    return fl_phrase_of("%d-%0*" PRIx64, FL_SIGNAL_MODEL, HASH_DIGITS, hash);
}

bool fl_digest_parse(const char *text, fl_digest *digest)
{
    const size_t model_digits = strspn(text, "0123456789");
    if (model_digits < 1 || model_digits > 6 || text[model_digits] != '-')
        return false;
    const char *hash = text + model_digits + 1;
    const size_t hash_digits = strspn(hash, "0123456789abcdefABCDEF");
    digest->model = (unsigned)strtoul(text, NULL, 10);
    digest->hash = strtoull(hash, NULL, 16);
    if (digest->model != FL_SIGNAL_MODEL)
        return *hash != '\0';
    return hash_digits == HASH_DIGITS && hash[hash_digits] == '\0';
}
