#include "tools/score/frame.h"

#include <strings.h>

#include "nodes/base/memory.h"

#define GETTER(field)                                                                              \
    static double get_##field(const fl_scored_frame *frame)                                        \
    {                                                                                              \
        return (double)frame->field;                                                               \
    }

GETTER(index)
GETTER(time_s)
GETTER(mode)
GETTER(power_db)
GETTER(snr_db)
GETTER(metric_sum)
GETTER(snr_estimate_db)
GETTER(locked)
GETTER(delivered)
GETTER(bit_errors)
GETTER(metric_threshold)

/* Scripts read frames.csv, so a new column goes at the end. */
const fl_column fl_columns[] = {
    {"frame", FL_VALUE_COUNT, get_index, "the frame's index"},
    {"time_s", FL_VALUE_SECONDS, get_time_s, "when the frame left the transmitter"},
    {"mode", FL_VALUE_MODE, get_mode, "the mode sent"},
    {"power_db", FL_VALUE_DB, get_power_db, "the power sent"},
    {"snr_db", FL_VALUE_DB, get_snr_db, "the true Es/N0 at the receiver"},
    {"metric_sum", FL_VALUE_NUMBER, get_metric_sum, "the decoder's min-metric sum"},
    {"snr_estimate_db", FL_VALUE_DB, get_snr_estimate_db, "the receiver's estimate of Es/N0"},
    {"locked", FL_VALUE_FLAG, get_locked, "whether the receiver was locked"},
    {"delivered", FL_VALUE_FLAG, get_delivered, "whether the frame arrived intact"},
    {"bit_errors", FL_VALUE_COUNT, get_bit_errors, "wrong payload bits in the frame"},
    {"metric_threshold", FL_VALUE_NUMBER, get_metric_threshold, "the largest sum that locks"},
};
const size_t fl_column_count = FL_COUNT(fl_columns);

const fl_column *fl_column_named(const char *name)
{
    for (size_t i = 0; i < fl_column_count; i++)
        if (strcasecmp(name, fl_columns[i].name) == 0)
            return &fl_columns[i];
    return NULL;
}
