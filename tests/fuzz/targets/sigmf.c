/* SigMF metadata. What is accepted must be safe to find samples by. */
#include <math.h>
#include <stdlib.h>

#include "tests/fuzz/fuzz.h"
#include "tools/radio/sigmf/metadata.h"

void fuzz_sigmf(fuzz_input input)
{
    fl_error error = {0};
    fl_sigmf *recording = fl_sigmf_parse((const char *)input.bytes, input.size, &error);
    if (!recording) {
        fuzz_require_refusal(&error, FL_BAD_INPUT);
        return;
    }
    REQUIRE(isfinite(recording->sample_rate_hz) && recording->sample_rate_hz >= 0);
    REQUIRE(json_is_object(recording->global) && json_is_array(recording->captures));
    for (size_t i = 1; i < recording->header_count; i++)
        REQUIRE(recording->headers[i - 1].sample <= recording->headers[i].sample);
    fl_sigmf_free(recording);
}
