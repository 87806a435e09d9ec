#include "control/status.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "control/words.h"
#include "nodes/modem/mode.h"

static void print_rates(const char *label, const fl_state *state, const fl_spell *spell,
                        FILE *stream)
{
    const fl_rates rates = fl_rates_of(state, spell);
    fprintf(stream, "%sgoodput %9s  FER %5s  efficiency %5s", label,
            fl_bit_rate_words(rates.goodput_bps).text, fl_percent_words(rates.fer).text,
            fl_percent_words(rates.efficiency).text);
}

static void print_frame(const fl_latest_frame *frame, FILE *stream)
{
    fprintf(stream, "  sending   %s at %s\n  SNR       %s, estimated %s\n",
            fl_mode_name(frame->mode), fl_db_words(frame->power_db).text,
            fl_db_words(frame->snr_db).text, fl_db_words(frame->snr_estimate_db).text);
    fprintf(stream, "  receiver  %s", frame->locked ? "locked" : "searching");
    if (frame->decoded_mode != FL_NO_MODE)
        fprintf(stream, ", %s with a metric sum of %.1f against a threshold of %.1f",
                fl_mode_name(frame->decoded_mode), frame->metric_sum, frame->metric_threshold);
    fputc('\n', stream);
}

static void print_levels(const fl_latest_frame *frame, FILE *stream)
{
    fprintf(stream, "input %8s  SNR %8s", fl_db_words(frame->power_db).text,
            fl_db_words(frame->snr_db).text);
}

void fl_status_print(const fl_state *state, FILE *stream)
{
    fprintf(stream, "%s: %s at %.3f s of %s, %s\n", state->name, fl_phase_name(state),
            fl_state_time_s(state),
            isinf(state->duration_s) ? "forever" : fl_moment_words(state->duration_s).text,
            fl_pace_words(state->speed).text);
    if (state->latest && state->channel_alone) {
        fputs("  ", stream);
        print_levels(state->latest, stream);
        fputc('\n', stream);
    } else if (state->latest) {
        print_frame(state->latest, stream);
        print_rates("  last 1 s  ", state, state->recent, stream);
        print_rates("\n  total     ", state, state->total, stream);
        fprintf(stream, "  %" PRIu64 " of %" PRIu64 " frames lost\n", state->total->frames_lost,
                state->total->frames);
    }
    if (state->last_message)
        fprintf(stream, "  message   %s\n", state->last_message->detail);
    fputc('\n', stream);
    for (size_t i = 0; i < state->n_settings; i++)
        fprintf(stream, "  %s=%s\n", state->settings[i]->path, state->settings[i]->text);
}

/* With the goodput, the FER and the efficiency of the given frames. */
static void print_line(const fl_state *state, const fl_spell *lately, FILE *stream)
{
    const fl_latest_frame *frame = state->latest;
    fprintf(stream, "%8.3f s  ", fl_state_time_s(state));
    if (frame && state->channel_alone) {
        print_levels(frame, stream);
    } else if (frame) {
        fprintf(stream, "%-9s  power %8s  SNR %8s  estimate %8s  %-9s", fl_mode_name(frame->mode),
                fl_db_words(frame->power_db).text, fl_db_words(frame->snr_db).text,
                fl_db_words(frame->snr_estimate_db).text, frame->locked ? "locked" : "searching");
        print_rates("  ", state, lately, stream);
    }
    if (state->phase != FL_PHASE(RUNNING))
        fprintf(stream, "  %s", fl_phase_name(state));
    for (size_t i = 0; i < state->n_notes; i++)
        if (strcmp(state->notes[i]->event, "message") == 0)
            fprintf(stream, "  message: %s", state->notes[i]->detail);
    fputc('\n', stream);
}

/* Prints the reply with the figures since the line before, whose totals it then replaces. */
static void print_interval(fl_state *state, fl_spell *printed, fl_query *query, bool json)
{
    fl_spell lately = *state->recent;
    if (printed->frames) {
        lately.frames = state->total->frames - printed->frames;
        lately.frames_lost = state->total->frames_lost - printed->frames_lost;
        lately.bits = state->total->bits - printed->bits;
        lately.oracle_bits = state->total->oracle_bits - printed->oracle_bits;
    }
    *printed = *state->total;

    /* The link's last reply answers the query before, and so repeats its notes. */
    fl_state shown = *state;
    for (; shown.n_notes && shown.notes[0]->number <= query->notes_after; shown.n_notes--)
        shown.notes++;
    if (shown.n_notes)
        query->notes_after = shown.notes[shown.n_notes - 1]->number;
    (json ? fl_status_print_json : print_line)(&shown, &lately, stdout);
}

bool fl_status_follow(fl_client *client, double interval_s, bool json, fl_error *error)
{
    fl_query query = {.notes = FL_MAX_NOTES};
    fl_spell printed = {0};
    for (uint64_t due_ns = 0;;) {
        bool arrived;
        if (!fl_client_receive(client, &arrived, error))
            return false;
        if (arrived) {
            print_interval(client->reply->state, &printed, &query, json);
            /* main() explains a write that failed. */
            if (fflush(stdout) != 0 || fl_is_over(client->reply->state))
                return true;
        } else if (!client->waiting && fl_now_ns() >= due_ns) {
            fl_client_send(client, fl_request_for(FL_NO_ACTION, NULL), query);
            due_ns = client->asked_ns + (uint64_t)(interval_s * 1e9);
        } else {
            fl_loop_wait(client->loop, client->waiting ? fl_now_ns() + FL_SECOND_NS : due_ns);
        }
    }
}
