#include "nodes/wire/pacer.h"

#include <math.h>

/* A link that was held up catches up, but by no more than this: after Ctrl-Z it does not race. */
static const double max_lag_ns = 1e9;

static const double batch_ns = 1e7;

bool fl_is_speed(double speed)
{
    return speed == 0 || (speed >= FL_MIN_SPEED && speed <= FL_MAX_SPEED);
}

static void restart(fl_pacer *pacer, uint64_t now_ns)
{
    pacer->origin_ns = now_ns;
    pacer->taken_since_origin = 0;
    pacer->awaited = 1;
}

fl_pacer fl_pacer_start(const fl_timing *timing, double speed, uint64_t now_ns)
{
    fl_pacer pacer = {.frame_ns = 1e9 * fl_frame_time_s(timing, 1)};
    fl_pacer_set_speed(&pacer, speed, now_ns);
    return pacer;
}

void fl_pacer_set_speed(fl_pacer *pacer, double speed, uint64_t now_ns)
{
    pacer->interval_ns = speed > 0 ? pacer->frame_ns / speed : 0;
    restart(pacer, now_ns);
}

void fl_pacer_pause(fl_pacer *pacer)
{
    pacer->paused = true;
}

void fl_pacer_resume(fl_pacer *pacer, uint64_t now_ns)
{
    pacer->paused = false;
    pacer->steps = 0;
    restart(pacer, now_ns);
}

void fl_pacer_step(fl_pacer *pacer)
{
    pacer->paused = true;
    pacer->steps++;
}

char *fl_pacer_obey(fl_pacer *pacer, const fl_node_command *command, uint64_t now_ns)
{
    switch (command->action_case) {
    case FL_NODE_COMMAND(PAUSE):
        fl_pacer_pause(pacer);
        return "";
    case FL_NODE_COMMAND(STEP):
        fl_pacer_step(pacer);
        return "";
    case FL_NODE_COMMAND(RESUME):
        fl_pacer_resume(pacer, now_ns);
        return "";
    case FL_NODE_COMMAND(STOP):
        fl_pacer_resume(pacer, now_ns);
        fl_pacer_set_speed(pacer, 0, now_ns);
        return "";
    case FL_NODE_COMMAND(SPEED):
        if (!fl_is_speed(command->speed))
            return "the speed is out of range";
        fl_pacer_set_speed(pacer, command->speed, now_ns);
        return "";
    default:
        return "the command is unknown";
    }
}

uint64_t fl_pacer_take(fl_pacer *pacer, uint64_t ready, uint64_t now_ns)
{
    if (pacer->paused) {
        const uint64_t count = ready < pacer->steps ? ready : pacer->steps;
        pacer->steps -= count;
        return count;
    }
    if (pacer->interval_ns == 0)
        return ready;

    /* Counting from one origin keeps the timers' rounding from adding up. */
    const double due = floor((double)(now_ns - pacer->origin_ns) / pacer->interval_ns) -
                       (double)pacer->taken_since_origin;
    pacer->awaited = (uint64_t)fmin(ceil(batch_ns / pacer->interval_ns), (double)ready);
    if (due < (double)pacer->awaited)
        return 0;
    const uint64_t count = due < (double)ready ? (uint64_t)due : ready;
    pacer->taken_since_origin += count;
    if ((due - (double)count) * pacer->interval_ns > max_lag_ns)
        restart(pacer, now_ns);
    return count;
}

uint64_t fl_pacer_next_ns(const fl_pacer *pacer)
{
    const double offset_ns =
        ceil((double)(pacer->taken_since_origin + pacer->awaited) * pacer->interval_ns);
    return pacer->paused || offset_ns > 0x1p62 ? UINT64_MAX
                                               : pacer->origin_ns + (uint64_t)offset_ns;
}
