#include "control/view/keys.h"

#include <math.h>
#include <string.h>

#include "control/view/box.h"
#include "nodes/base/maths/maths.h"
#include "nodes/base/memory.h"

enum {
    ONE_ROW_COLUMNS = 140,
    ROOMY_COLUMNS = 80,
    HELP_COLUMNS = 78,
};

static const double loss_step_db = 3;
static const double slowest = 1.0 / 1024, fastest = 16;

static double setting(const fl_state *state, const char *path)
{
    const fl_live_value *value = fl_state_setting(state, path);
    return value ? value->number : (double)NAN;
}

static bool feedback_is_cut(const fl_state *state)
{
    return setting(state, "channel.feedback_loss") >= 1;
}

static uint32_t held_mode(const fl_state *state)
{
    const double mode = setting(state, "transmitter.mode");
    return mode >= 1 && mode <= FL_MODES ? (uint32_t)mode : FL_NO_MODE;
}

/* The rung so many above the mode that is held, or else in use. */
static const char *mode_beside(const fl_state *state, int steps)
{
    const uint32_t mode = held_mode(state) ? held_mode(state) : state->latest->mode;
    if (!steps || !state->n_rungs || mode == FL_NO_MODE)
        return fl_mode_name(mode);
    size_t rung = 0;
    while (rung + 1 < state->n_rungs && fl_mode_rate(state->rungs[rung]->mode) < fl_mode_rate(mode))
        rung++;
    const double next = fl_clamp((double)rung + steps, 0, (double)state->n_rungs - 1);
    return fl_mode_name(state->rungs[(size_t)next]->mode);
}

static fl_request change_pace(double speed, bool faster)
{
    fl_request request = fl_request_for(FL_ACTION(SPEED), NULL);
    if (faster)
        request.speed = speed == 0 || speed >= fastest ? 0 : 2 * speed;
    else
        request.speed = speed == 0 ? fastest : fmax(speed / 2, fmin(speed, slowest));
    return request;
}

static fl_words assignment_for(int key, const fl_state *state)
{
    const int more_loss = (key == 'l' || key == FL_PRESS_DOWN) - (key == 'L' || key == FL_PRESS_UP);
    const int rungs = (key == '>' || key == FL_PRESS_RIGHT) - (key == '<' || key == FL_PRESS_LEFT);
    if (more_loss)
        return fl_words_of("channel.loss=%.6gdB",
                           setting(state, "channel.loss") + more_loss * loss_step_db);
    if (key == 'f')
        return fl_words_of("channel.feedback_loss=%d%%", feedback_is_cut(state) ? 0 : 100);
    if (key == 'm' && held_mode(state))
        return (fl_words){"transmitter.mode=auto"};
    if (state->latest && (key == 'm' || rungs))
        return fl_words_of("transmitter.mode=%s", mode_beside(state, rungs));
    return (fl_words){""};
}

fl_request fl_key_request(int key, const fl_state *state, fl_words *text)
{
    switch (key) {
    case 'j':
        return fl_request_for(FL_ACTION(JUMP), "90deg");
    case ' ':
    case 'p':
        return fl_request_for(
            state->phase == FL_PHASE(PAUSED) ? FL_ACTION(RESUME) : FL_ACTION(PAUSE), NULL);
    case 's':
        return fl_request_for(FL_ACTION(STEP), NULL);
    case '+':
    case '=':
    case '-':
        return change_pace(state->speed, key != '-');
    default:
        *text = assignment_for(key, state);
        return fl_request_for(*text->text ? FL_ACTION(SET) : FL_NO_ACTION, text->text);
    }
}

int fl_key_bar_rows(int width)
{
    return width < ONE_ROW_COLUMNS ? 2 : 1;
}

void fl_key_bar_draw(fl_screen *screen, fl_area area, const fl_state *state)
{
    const bool paused = state->phase == FL_PHASE(PAUSED), cut = feedback_is_cut(state);
    const bool held = held_mode(state) != FL_NO_MODE, roomy = area.width >= ROOMY_COLUMNS;
    const fl_words loss =
        fl_words_of("loss %g dB", rint(10 * setting(state, "channel.loss")) / 10 + 0.0);
    const struct {
        int row;
        const char *key, *label; /* a narrow window leaves out those without a label */
        bool in_force;
    } keys[] = {
        {0, "l/L", loss.text, false},
        {0, "j", roomy ? "jump phase" : "jump", false},
        {0, "f", cut ? "feedback cut" : "cut feedback", cut},
        {0, "m", held ? "mode held" : "hold mode", held},
        {0, fl_glyph(screen, "←/→", "</>"), roomy ? "mode" : NULL, false},
        {1, "space", paused ? "resume" : "pause", paused},
        {1, "s", "step", false},
        {1, "-/+", "pace", false},
        {1, "z/Z", roomy ? "zoom" : NULL, false},
        {1, "t", roomy ? "text" : NULL, false},
        {1, "?", "help", false},
        {1, "q", "quit", false},
    };
    fl_area lines[] = {fl_row_of(area, 0), fl_row_of(area, 1)};
    for (size_t i = 0; i < FL_COUNT(keys); i++) {
        fl_area *line = &lines[keys[i].row % area.height];
        const bool for_modem =
            strchr("fmt", *keys[i].key) || (keys[i].label && strcmp(keys[i].label, "mode") == 0);
        if (!keys[i].label || (state->channel_alone && for_modem))
            continue;
        fl_write(screen, line, FL_TINT_KEY, " %s ", keys[i].key);
        fl_write(screen, line, keys[i].in_force ? FL_TINT_WARN | FL_REVERSED : FL_TINT_TEXT, "%s",
                 keys[i].label);
        fl_write(screen, line, FL_TINT_TEXT, " ");
    }
}

static const struct {
    const char *term, *meaning;
} help[] = {
    {"l  L", "add or remove 3 dB of path loss; so do the down and up arrows"},
    {"j", "jump the carrier's phase by 90 degrees"},
    {"f", "cut the receiver's reports to the transmitter, or restore them"},
    {"m", "hold the mode in use, or hand it back to the adaptation"},
    {"<  >", "hold a sturdier or a faster mode; so do left and right"},
    {"space  s", "pause or resume; send one frame"},
    {"-  +", "halve or double the pace"},
    {"z  Z", "zoom the charts in or out"},
    {"t", "type a message for the side channel"},
    {":", "type a setting, such as snr=15dB or fading=rayleigh"},
    {"q", "close the view; that also ends a run begun with --watch"},
    {"", ""},
    {"SNR", "dotted lines show what each mode needs for the target FER"},
    {"metric", "the decoder's misfit; above its threshold, the lock goes"},
    {"efficiency", "goodput over that of a transmitter that knew the channel"},
};

void fl_help_draw(fl_screen *screen, fl_area area)
{
    const int rows = (int)FL_COUNT(help);
    const int width = area.width < HELP_COLUMNS + 4 ? area.width : HELP_COLUMNS;
    const fl_area panel = {(area.width - width) / 2, (area.height - rows - 2) / 2, width, rows + 2};
    fl_fill(screen, panel, FL_TINT_TEXT, " ");
    fl_stack stack = fl_stack_on(screen, panel);
    fl_box box = fl_stack_take(&stack, rows, "help");
    fl_write_right(screen, &box.title, FL_TINT_DIM, " any key closes it ");
    for (int row = 0; row < rows; row++) {
        fl_area line = fl_row_of(box.inside, row);
        fl_write(screen, &line, FL_TINT_KEY, " %-11s", help[row].term);
        fl_write(screen, &line, FL_TINT_TEXT, "%s", help[row].meaning);
    }
}
