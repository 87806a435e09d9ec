#include "nodes/tx/tx.h"

#include <assert.h>
#include <math.h>

#include "nodes/base/maths/maths.h"
#include "nodes/base/maths/random.h"
#include "nodes/base/memory.h"
#include "nodes/base/time/timeline.h"
#include "nodes/base/time/timing.h"
#include "nodes/modem/mode.h"
#include "nodes/modem/packet.h"
#include "nodes/tx/adapt/controller.h"
#include "nodes/tx/adapt/offer.h"
#include "nodes/tx/adapt/sent_log.h"
#include "nodes/tx/side_sender.h"

struct fl_tx {
    const fl_scenario *scenario;
    fl_timing timing;
    fl_timeline *timeline;
    fl_modem *modem;

    fl_controller *controller;
    fl_offer offer; /* its mode is FL_NO_MODE unless one is waiting */
    fl_decision decision;
    fl_sent_log log;

    fl_side_sender side;
    uint8_t *packet;
    fl_cf32 *symbols;
    fl_tx_record record;
};

fl_tx *fl_tx_create(const fl_scenario *scenario, fl_error *error)
{
    fl_modem *modem = fl_modem_create(scenario->link, scenario->receiver->sync, error);
    if (!modem)
        return NULL;
    const Fadelink__Transmitter *settings = scenario->transmitter;
    const fl_timing timing = fl_timing_of(scenario);
    fl_tx *tx = fl_alloc(1, sizeof *tx);
    *tx = (fl_tx){
        .scenario = scenario,
        .timing = timing,
        .timeline = fl_timeline_create(scenario),
        .modem = modem,
        .controller = fl_controller_create(settings, modem),
        .decision = {.chosen = {settings->mode, settings->power_db},
                     .held = {FL_NO_MODE, (double)NAN},
                     .announcer = {.modem = modem}},
        .log = fl_sent_log_create(timing.feedback_frames),
        .packet = fl_alloc(modem->frame.data_symbols, 1),
        .side = fl_side_sender_create(scenario, modem),
        .symbols = fl_alloc(modem->frame.data_symbols, sizeof(fl_cf32)),
    };
    return tx;
}

void fl_tx_destroy(fl_tx *tx)
{
    if (!tx)
        return;
    free(tx->symbols);
    fl_side_sender_destroy(&tx->side);
    free(tx->packet);
    fl_sent_log_destroy(&tx->log);
    fl_controller_destroy(tx->controller);
    fl_modem_destroy(tx->modem);
    fl_timeline_destroy(tx->timeline);
    free(tx);
}

void fl_tx_start_event(fl_tx *tx, fl_event *event)
{
    event->at_sample = tx->log.frames * tx->timing.frame_symbols;
    fl_timeline_add(tx->timeline, event);
}

static void follow_timeline(fl_tx *tx, uint64_t frame)
{
    const uint64_t sample = frame * tx->timing.frame_symbols;
    fl_side_sender_poll(&tx->side, tx->timeline, sample);
    const double mode = fl_timeline_value(tx->timeline, FL_SETTING(MODE), sample);
    tx->decision.held = (fl_choice){isnan(mode) ? FL_NO_MODE : (uint32_t)mode,
                                    fl_timeline_value(tx->timeline, FL_SETTING(POWER), sample)};
}

/* A change that the policy has not explained is the timeline's, taking hold or letting go. */
static void explain_hold(fl_decision *decision, fl_choice before)
{
    const fl_choice now = fl_decision_in_force(decision);
    const bool unexplained = decision->reason.text[0] == '\0';
    if (now.mode != before.mode && (decision->held.mode || unexplained))
        fl_reason_add(&decision->reason, "the timeline %s the mode at %s",
                      decision->held.mode ? "holds" : "lets go of",
                      fl_mode_name(decision->held.mode ? now.mode : before.mode));
    const bool held = !isnan(decision->held.power_db);
    if (now.power_db != before.power_db && (held || unexplained))
        fl_reason_add(&decision->reason, "the timeline %s the power at %.1f dB",
                      held ? "holds" : "lets go of", held ? now.power_db : before.power_db);
}

static fl_choice decide(fl_tx *tx, uint64_t frame, const fl_report *report)
{
    fl_decision *decision = &tx->decision;
    const fl_choice before = fl_decision_in_force(decision);
    fl_reason_clear(&decision->reason);
    follow_timeline(tx, frame);
    const fl_observation seen = fl_sent_log_observe(&tx->log, report);
    fl_announcer_begin(&decision->announcer, fl_side_sender_can_announce(&tx->side, before.mode),
                       seen.report, seen.announced_mode);
    if (tx->offer.choice.mode)
        fl_offer_take(&tx->offer, &seen, decision);
    else
        fl_controller_decide(tx->controller, &seen, decision);
    tx->offer.choice.mode = FL_NO_MODE;
    explain_hold(decision, before);
    return fl_decision_in_force(decision);
}

void fl_tx_build(fl_tx *tx, fl_cf32 *samples)
{
    const fl_modem *modem = tx->modem;
    const fl_modem_mode *mode = &modem->modes[tx->record.mode];
    fl_packet_seal(tx->packet, mode->payload_bytes, tx->record.frame, modem->scrambler);
    fl_codec_encode(mode->codec, modem->workspace,
                    fl_whole_span(modem->frame.data_symbols, tx->side.steal_offset), &(unsigned){0},
                    tx->packet, tx->side.bits, tx->symbols);
    fl_frame_assemble(&modem->frame, tx->symbols, (float)fl_db_to_amplitude(tx->record.power_db),
                      samples);
}

fl_tx_record *fl_tx_plan(fl_tx *tx, const fl_report *report, uint8_t **payload)
{
    const uint64_t frame = tx->log.frames;
    assert(report ? report->period + tx->timing.feedback_frames == frame
                  : frame < tx->timing.feedback_frames);
    const fl_choice choice = decide(tx, frame, report);
    const uint32_t announcing = tx->decision.announcer.announcing;
    fl_sent_log_add(&tx->log, (fl_sent){choice.power_db, choice.mode, announcing});

    tx->record = (fl_tx_record)FADELINK__TX_RECORD__INIT;
    tx->record.frame = frame;
    tx->record.mode = choice.mode;
    tx->record.power_db = choice.power_db;
    tx->record.payload_bytes = (uint32_t)tx->modem->modes[choice.mode].payload_bytes;
    tx->record.reason = tx->decision.reason.text;
    fl_side_sender_fill(&tx->side, announcing ? announcing : choice.mode, &tx->record);
    *payload = tx->packet + FL_NUMBER_BYTES;
    fl_random_bytes((fl_random){tx->scenario->seed, FL_STREAM_PAYLOAD}, frame, *payload,
                    tx->record.payload_bytes);
    return &tx->record;
}

const fl_tx_record *fl_tx_step(fl_tx *tx, const fl_report *report, fl_cf32 *samples)
{
    fl_tx_plan(tx, report, &(uint8_t *){NULL});
    fl_tx_build(tx, samples);
    return &tx->record;
}

fl_ladder fl_tx_ladder(const fl_tx *tx)
{
    return fl_ladder_of(tx->scenario->transmitter, tx->modem);
}

fl_tx_outlook fl_tx_look(const fl_tx *tx, const fl_report *report)
{
    return (fl_tx_outlook){tx->log.frames, fl_sent_log_observe(&tx->log, report),
                           fl_decision_in_force(&tx->decision)};
}

void fl_tx_choose(fl_tx *tx, fl_choice choice, const char *reason)
{
    assert(choice.mode != FL_NO_MODE && choice.mode <= FL_MODES && isfinite(choice.power_db));
    tx->offer = (fl_offer){.choice = choice};
    fl_reason_add(&tx->offer.reason, "%s", reason);
}

bool fl_tx_can_take(const fl_report *report)
{
    const bool metric_valid = isfinite(report->metric_sum) && report->metric_sum >= 0;
    return report->mode <= FL_MODES && (report->mode == FL_NO_MODE || metric_valid) &&
           report->announced_mode <= FL_MODES &&
           (!report->power_echoed || isfinite(report->echoed_power_db)) &&
           (!report->snr_known || isfinite(report->snr_estimate_db));
}
