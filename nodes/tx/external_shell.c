#include "nodes/tx/external_shell.h"

#include <inttypes.h>

#include "nodes/base/time/timing.h"
#include "nodes/wire/packed.h"

enum {
    PROTOCOL_VERSION = 1,
};

static bool greet(fl_external *external, const fl_scenario *scenario, fl_error *error)
{
    const fl_ladder ladder = fl_tx_ladder(external->tx);
    Fadelink__ModeFacts facts[FL_MODES], *modes[FL_MODES], *rungs[FL_MODES];
    for (uint32_t mode = 1; mode <= FL_MODES; mode++) {
        Fadelink__ModeFacts *row = modes[mode - 1] = &facts[mode - 1];
        fadelink__mode_facts__init(row);
        row->number = mode;
        row->name = (char *)fl_mode_name(mode);
        row->payload_bytes = (uint32_t)ladder.modem->modes[mode].payload_bytes;
        row->needed_snr_db = ladder.needed_db[mode];
    }
    for (size_t i = 0; i < ladder.count; i++)
        rungs[i] = modes[ladder.rungs[i] - 1];

    const fl_timing timing = fl_timing_of(scenario);
    Fadelink__Greeting greeting = FADELINK__GREETING__INIT;
    greeting.protocol = PROTOCOL_VERSION;
    greeting.modes = modes;
    greeting.n_modes = FL_MODES;
    greeting.ladder = rungs;
    greeting.n_ladder = ladder.count;
    greeting.min_power_db = external->settings->min_power_db;
    greeting.max_power_db = external->settings->max_power_db;
    greeting.target_fer = external->settings->target_fer;
    greeting.feedback_frames = timing.feedback_frames;
    greeting.frame_duration_s = fl_frame_time_s(&timing, 1);
    greeting.frames = timing.frames;
    greeting.seed = scenario->seed;
    return fl_line_greet(external->line, &greeting, error);
}

bool fl_external_open(fl_external *external, const fl_scenario *scenario, fl_tx *tx,
                      fl_wait_hook hook, fl_error *error)
{
    const Fadelink__Transmitter *settings = scenario->transmitter;
    *external = (fl_external){settings, tx, NULL};
    if (settings->adapt != FL_ADAPT(EXTERNAL))
        return true;
    if (!settings->external)
        return fl_fail(error, FL_RUN_BROKE, "the scenario names no controller");
    external->line = fl_line_open(settings->external, hook, error);
    return external->line && greet(external, scenario, error);
}

static bool check_answer(const Fadelink__Transmitter *settings, const Fadelink__Answer *answer,
                         uint64_t frame, fl_error *error)
{
    if (answer->frame != frame)
        return fl_fail(error, FL_RUN_BROKE, "the controller answered for frame %" PRIu64,
                       answer->frame);
    if (answer->mode == FL_NO_MODE || answer->mode > FL_MODES)
        return fl_fail(error, FL_RUN_BROKE,
                       "the controller chose mode %" PRIu32 ", but the modes run from 1 to %d",
                       answer->mode, FL_MODES);
    if (!(answer->power_db >= settings->min_power_db && answer->power_db <= settings->max_power_db))
        return fl_fail(error, FL_RUN_BROKE,
                       "the controller chose a power of %.15g dB, but transmitter.min_power and "
                       "max_power allow %g to %g dB",
                       answer->power_db, settings->min_power_db, settings->max_power_db);
    return true;
}

bool fl_external_consult(fl_external *external, const fl_report *report, fl_error *error)
{
    if (!external->line || !report)
        return true;
    const fl_tx_outlook outlook = fl_tx_look(external->tx, report);
    Fadelink__DescribedFrame described = FADELINK__DESCRIBED_FRAME__INIT;
    described.mode = outlook.seen.mode;
    described.power_db = outlook.seen.power_db;
    described.age_frames = outlook.seen.age_frames;
    Fadelink__Question question = FADELINK__QUESTION__INIT;
    question.frame = outlook.frame;
    question.report = (fl_report *)report;
    question.described = report->blank ? NULL : &described;
    question.last_mode = outlook.last.mode;
    question.last_power_db = outlook.last.power_db;

    Fadelink__Answer *answer = fl_line_ask(external->line, &question, error);
    const bool valid = answer && check_answer(external->settings, answer, outlook.frame, error);
    if (valid)
        fl_tx_choose(external->tx, (fl_choice){answer->mode, answer->power_db}, answer->reason);
    else if (error->status == FL_RUN_BROKE)
        fl_fail_at(error, "at frame %" PRIu64 ", ", outlook.frame);
    fl_unpacked_free(answer);
    return valid;
}

bool fl_external_close(fl_external *external, bool complete, fl_error *error)
{
    return external->line ? fl_line_close(external->line, complete, error) : complete;
}
