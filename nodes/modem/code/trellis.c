#include "nodes/modem/code/trellis.h"

#include <assert.h>
#include <string.h>

#include "nodes/base/memory.h"

static unsigned degree(unsigned taps)
{
    return 31 - (unsigned)__builtin_clz(taps | 1);
}

bool fl_polys_parse(const char *text, fl_polys *polys, fl_error *error)
{
    *polys = (fl_polys){0};
    const char *at = text;
    bool valid = true;
    do {
        at += strspn(at, " ");
        const bool inverted = *at == '-';
        at += inverted;
        const size_t digits = strspn(at, "01234567");
        const unsigned long taps = strtoul(at, NULL, 8);
        valid = digits > 0 && taps < 2UL * FL_MAX_STATES && polys->count < FL_COUNT(polys->taps);
        if (!valid)
            break;
        polys->inverted[polys->count] = inverted;
        polys->taps[polys->count++] = (unsigned)taps;
        at += digits + strspn(at + digits, " ");
    } while (*at == ',' && at++);
    if (!valid || *at || polys->count < 2)
        return fl_fail(error, FL_BAD_INPUT,
                       "'%s' is not a list of octal polynomials up to 177, "
                       "such as 171,-133",
                       text);
    return true;
}

/* Spreads out from state 0, a step at a time. Returns whether every state can get there. */
static bool plan_tail(fl_trellis *trellis)
{
    const uint64_t all = UINT64_MAX >> (FL_MAX_STATES - trellis->states);
    uint64_t planned = 1;
    for (trellis->tail_steps = 0; planned != all; trellis->tail_steps++) {
        const uint64_t nearer = planned;
        for (unsigned state = 0; state < trellis->states; state++) {
            for (unsigned input = 0; input < 1U << trellis->input_bits; input++) {
                if (!(planned >> state & 1) && nearer >> trellis->next[state][input] & 1) {
                    trellis->tail_input[state] = (uint8_t)input;
                    planned |= UINT64_C(1) << state;
                }
            }
        }
        if (planned == nearer)
            return false;
    }
    return true;
}

static void index_backward(fl_trellis *trellis)
{
    uint8_t found[FL_MAX_STATES] = {0};
    for (unsigned state = 0; state < trellis->states; state++) {
        for (unsigned input = 0; input < 1U << trellis->input_bits; input++) {
            const unsigned next = trellis->next[state][input];
            const unsigned branch = found[next]++;
            assert(branch < 1U << trellis->input_bits);
            trellis->from_state[branch][next] = (uint8_t)state;
            trellis->from_input[branch][next] = (uint8_t)input;
            trellis->from_label[branch][next] = trellis->label[state][input];
        }
    }
}

static unsigned encode_stepwise(const fl_trellis *trellis, unsigned state, const uint8_t *inputs,
                                size_t steps, uint8_t *labels)
{
    const unsigned mask = (1U << trellis->input_bits) - 1;
    for (size_t step = 0; step < steps; step++) {
        const unsigned input = inputs[step] & mask;
        labels[step] = trellis->label[state][input];
        state = trellis->next[state][input];
    }
    return state;
}

static void tabulate(const fl_trellis *trellis, unsigned state, const uint8_t *inputs,
                     fl_leaps *leaps, size_t index)
{
    leaps->state[index] = (uint8_t)encode_stepwise(trellis, state, inputs, FL_LEAP_STEPS,
                                                   (uint8_t *)&leaps->labels[index]);
}

static void tabulate_leaps(fl_trellis *trellis)
{
    for (unsigned state = 0; state < trellis->states; state++)
        tabulate(trellis, state, (const uint8_t[FL_LEAP_STEPS]){0}, &trellis->coasting, state);
    for (size_t half = 0; half < 2; half++) {
        for (size_t index = 0; index <= UINT8_MAX; index++) {
            uint8_t inputs[FL_LEAP_STEPS] = {0};
            for (size_t step = 0; step < 4; step++)
                inputs[4 * half + step] = index >> 2 * step & 3;
            tabulate(trellis, 0, inputs, &trellis->driven[half], index);
            /* An inverted output shows even with no input, and coasting has that already. */
            trellis->driven[half].labels[index] ^= trellis->coasting.labels[0];
        }
    }
}

void fl_trellis_convolutional(fl_trellis *trellis, const fl_polys *polys)
{
    const unsigned memory = degree(polys->taps[0] | polys->taps[1]);
    assert(polys->count == 2 && memory >= 1);
    *trellis = (fl_trellis){.states = 1U << memory, .input_bits = 1};
    for (unsigned state = 0; state < trellis->states; state++) {
        for (unsigned input = 0; input < 2; input++) {
            const unsigned history = input << memory | state;
            const int first = __builtin_parity(history & polys->taps[0]) ^ polys->inverted[0];
            const int second = __builtin_parity(history & polys->taps[1]) ^ polys->inverted[1];
            trellis->next[state][input] = (uint8_t)(history >> 1);
            trellis->label[state][input] = (uint8_t)(first << 1 | second);
        }
    }
    index_backward(trellis);
    tabulate_leaps(trellis);
    plan_tail(trellis);
}

/* The observer form: the parity bit leaves the register's low end, and each bit of the label is fed
 * back in through its own polynomial. */
static bool build_ungerboeck(fl_trellis *trellis, const fl_polys *checks)
{
    *trellis = (fl_trellis){.states = 1U << degree(checks->taps[0]), .input_bits = 2};
    for (unsigned state = 0; state < trellis->states; state++) {
        for (unsigned input = 0; input < 4; input++) {
            const unsigned label = input << 1 | (state & 1);
            unsigned sum = state;
            for (unsigned bit = 0; bit < 3; bit++)
                sum ^= label >> bit & 1 ? checks->taps[bit] : 0;
            trellis->next[state][input] = (uint8_t)(sum >> 1);
            trellis->label[state][input] = (uint8_t)label;
        }
    }
    index_backward(trellis);
    tabulate_leaps(trellis);
    return plan_tail(trellis);
}

bool fl_parity_checks_valid(const fl_polys *checks)
{
    const unsigned others = checks->taps[1] | checks->taps[2];
    fl_trellis trellis;
    return checks->taps[0] % 2 == 1 && others % 2 == 0 &&
           degree(others) < degree(checks->taps[0]) && build_ungerboeck(&trellis, checks);
}

void fl_trellis_ungerboeck(fl_trellis *trellis, const fl_polys *checks)
{
    assert(fl_parity_checks_valid(checks));
    build_ungerboeck(trellis, checks);
}

void fl_trellis_relabel(fl_trellis *trellis, const uint8_t *new_label)
{
    for (unsigned state = 0; state < trellis->states; state++)
        for (unsigned input = 0; input < 1U << trellis->input_bits; input++)
            trellis->label[state][input] = new_label[trellis->label[state][input]];
    index_backward(trellis);
    tabulate_leaps(trellis);
}

/* The product gathers the low two bits of four bytes in its top byte. */
static size_t index_of(const uint8_t *inputs)
{
    uint32_t word = 0;
    memcpy(&word, inputs, sizeof word);
    return (word & 0x03030303) * 0x01041040 >> 24;
}

unsigned fl_trellis_encode(const fl_trellis *trellis, unsigned state, const uint8_t *inputs,
                           size_t steps, uint8_t *labels)
{
    size_t step = 0;
    for (; step + FL_LEAP_STEPS <= steps; step += FL_LEAP_STEPS) {
        const size_t early = index_of(inputs + step);
        const size_t late = index_of(inputs + step + 4);
        const uint64_t leap = trellis->coasting.labels[state] ^ trellis->driven[0].labels[early] ^
                              trellis->driven[1].labels[late];
        memcpy(labels + step, &leap, sizeof leap);
        state = trellis->driven[0].state[early] ^ trellis->driven[1].state[late] ^
                trellis->coasting.state[state];
    }
    return encode_stepwise(trellis, state, inputs + step, steps - step, labels + step);
}

void fl_trellis_terminate(const fl_trellis *trellis, unsigned state, uint8_t *labels)
{
    for (unsigned step = 0; step < trellis->tail_steps; step++)
        state = fl_trellis_encode(trellis, state, &trellis->tail_input[state], 1, &labels[step]);
    assert(state == 0);
}
