#include "nodes/modem/sync/metric_floor.h"

#include "nodes/base/maths/maths.h"
#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"

#define BELOW_POINT_DB 3.5

enum {
    TRIAL_SYMBOLS = 4096, /* for a floor good to about 1% */
};

void fl_metric_floors(const fl_modem *modem, double floors[FL_MODES + 1])
{
    fl_workspace *workspace = fl_workspace_create(TRIAL_SYMBOLS);
    uint8_t *labels = fl_alloc(TRIAL_SYMBOLS, 1);
    fl_cf32 *noise = fl_alloc(TRIAL_SYMBOLS, sizeof *noise);
    fl_cf32 *symbols = fl_alloc(TRIAL_SYMBOLS, sizeof *symbols);
    fl_random_bytes((fl_random){0, FL_STREAM_CALIBRATION}, 0, labels, TRIAL_SYMBOLS);
    fl_random_gaussian((fl_random){1, FL_STREAM_CALIBRATION}, 0, noise, TRIAL_SYMBOLS);

    for (uint32_t mode = 1; mode <= FL_MODES; mode++) {
        const fl_codec *codec = modem->modes[mode].codec;
        const fl_constellation *constellation = &codec->constellation;
        const float sigma =
            (float)fl_db_to_amplitude(BELOW_POINT_DB - modem->modes[mode].curve.point_db);
        for (size_t i = 0; i < TRIAL_SYMBOLS; i++)
            symbols[i] =
                fl_cadd(constellation->points[labels[i] >> (8 - constellation->label_bits)],
                        fl_cscale(noise[i], sigma));
        floors[mode] =
            fl_codec_decode(codec, workspace, (fl_span){.count = TRIAL_SYMBOLS}, symbols, NULL) /
            TRIAL_SYMBOLS;
    }
    free(symbols);
    free(noise);
    free(labels);
    fl_workspace_destroy(workspace);
}
