/* Private to the Viterbi decoder: the forward loop in several stretches at once, with exactly the
 * result of one pass.
 *
 * Each step waits for the one before, which leaves most of a CPU idle. But the metrics soon forget
 * how they began: once all survivors share an ancestor, only the costs since then matter. So each
 * later stretch starts from level metrics. Then the true metrics are carried into it, correcting
 * its decisions, until they equal its own. From there on the two would do the same. */
#pragma once

#include "nodes/modem/code/viterbi/viterbi.h"

/* As kernels->forward, which is all it calls if the kernels cannot go abreast. */
uint64_t fl_forward_abreast(const fl_trellis *trellis, const fl_viterbi_kernels *kernels,
                            fl_metrics *metrics, const fl_costs *costs, size_t steps,
                            uint8_t *decisions);
