#include "nodes/modem/error_curve.h"

#include <assert.h>
#include <math.h>

#include "nodes/base/maths/maths.h"
#include "nodes/modem/mode.h"

typedef struct {
    const char *mode;
    unsigned trellis_states; /* 0 for a mode that does not take the setting */
    fl_error_curve by_sync[3];
} measurement;

static const measurement measured[] = {
#include "nodes/modem/error_curves.inc"
};

static double events_at(double fer)
{
    return -fl_log(1 - fer);
}

static const measurement *find(uint32_t mode, unsigned trellis_states)
{
    const measurement *row = measured;
    while (fl_mode_named(row->mode) != mode ||
           (row->trellis_states && row->trellis_states != trellis_states)) {
        row++;
        assert(row < measured + sizeof measured / sizeof *measured);
    }
    return row;
}

/* The symbols that the carrier is estimated from. */
static double estimating_symbols(const fl_frame *frame)
{
    return (double)(frame->pilots ? FL_WORD_SYMBOLS + frame->pilots : frame->data_symbols);
}

fl_error_curve fl_error_curve_of(uint32_t mode, unsigned trellis_states, fl_sync sync,
                                 const fl_frame *frame)
{
    const measurement *row = find(mode, trellis_states);
    const fl_frame standard = fl_frame_layout(FL_CURVE_FRAME_SYMBOLS, frame->pilots > 0);
    fl_error_curve curve = row->by_sync[sync];

    /* Events grow in proportion to the frame. */
    const double growth = (double)frame->data_symbols / (double)standard.data_symbols;
    const double stretch = 1 + fl_log(growth) / curve.steepness;
    curve.point_db += fl_power_to_db(stretch);
    curve.steepness *= stretch;

    /* The carrier estimate's noise falls in proportion to the symbols that it is made from. */
    const double sync_loss_db = row->by_sync[sync].point_db - row->by_sync[FL_SYNC(IDEAL)].point_db;
    curve.point_db +=
        fmax(sync_loss_db, 0) * (estimating_symbols(&standard) / estimating_symbols(frame) - 1);
    return curve;
}

double fl_curve_fer(fl_error_curve curve, double snr_db)
{
    const double excess = fl_db_to_power(snr_db - curve.point_db) - 1;
    return 1 - fl_exp(-events_at(FL_CURVE_POINT_FER) * fl_exp(-curve.steepness * excess));
}

double fl_curve_snr_db(fl_error_curve curve, double fer)
{
    const double excess = fl_log(events_at(FL_CURVE_POINT_FER) / events_at(fer)) / curve.steepness;
    return curve.point_db + fl_power_to_db(fmax(1 + excess, 0.1));
}
