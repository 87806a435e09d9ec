#include "tools/score/expect/expectation.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "nodes/base/memory.h"
#include "nodes/base/suggest.h"

static char *trim(char *text)
{
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length && text[length - 1] == ' ')
        text[--length] = '\0';
    return text;
}

static const char *name_of(const fl_comparison *comparison)
{
    return comparison->figure ? comparison->figure->name : comparison->column->name;
}

static bool parse_mode(const char *name, uint32_t *mode, fl_error *error)
{
    const char *names[FL_MODES];
    for (uint32_t i = 0; i < FL_MODES; i++)
        names[i] = fl_mode_name(i + 1);
    *mode = fl_mode_named(name);
    return *mode != FL_NO_MODE || fl_fail_unknown(error, "mode", name, names, FL_MODES);
}

static bool fail_unknown_name(const char *name, bool figures_too, fl_error *error)
{
    const char **names = fl_alloc(fl_figure_count + fl_column_count, sizeof *names);
    size_t count = 0;
    for (size_t i = 0; figures_too && i < fl_figure_count; i++)
        names[count++] = fl_figures[i].name;
    for (size_t i = 0; i < fl_column_count; i++)
        if (!figures_too || !fl_figure_named(fl_columns[i].name))
            names[count++] = fl_columns[i].name;
    fl_fail_unknown(error, figures_too ? "quantity" : "column", name, names, count);
    free(names);
    return false;
}

/* Where a figure and a column share a name, the bare name means the figure. */
static bool parse_name(const char *name, fl_comparison *comparison, fl_error *error)
{
    comparison->figure = fl_figure_named(name);
    if (comparison->figure) {
        comparison->kind = comparison->figure->kind;
        return comparison->kind != FL_VALUE_SHARES ||
               fl_fail(error, FL_BAD_INPUT, "%s needs a mode, as in %s(8psk-tcm)", name, name);
    }
    comparison->reduction = FL_OF_EVERY;
    comparison->column = fl_column_named(name);
    if (!comparison->column)
        return fail_unknown_name(name, true, error);
    comparison->kind = comparison->column->kind;
    return true;
}

static bool parse_column_argument(const char *function, const char *name, fl_comparison *comparison,
                                  fl_error *error)
{
    comparison->column = fl_column_named(name);
    if (!comparison->column && fl_figure_named(name))
        return fl_fail(error, FL_BAD_INPUT,
                       "%s is already one figure for the whole window; write it without %s()", name,
                       function);
    if (!comparison->column)
        return fail_unknown_name(name, false, error);
    comparison->kind = comparison->column->kind;
    if (comparison->kind == FL_VALUE_MODE)
        return fl_fail(
            error, FL_BAD_INPUT,
            "modes have no %s; write 'mode == 8psk-tcm' or 'mode_share(8psk-tcm) > 50%%'",
            function);
    if (comparison->kind == FL_VALUE_FLAG && comparison->reduction == FL_OF_MEAN)
        comparison->kind = FL_VALUE_RATIO;
    return true;
}

static bool parse_call(const char *function, const char *argument, fl_comparison *comparison,
                       fl_error *error)
{
    static const char *const names[] = {"mode_share", "mean", "min", "max"};
    static const fl_reduction reductions[] = {FL_OF_WINDOW, FL_OF_MEAN, FL_OF_MIN, FL_OF_MAX};
    size_t i = 0;
    while (strcasecmp(function, names[i]) != 0)
        if (++i == FL_COUNT(names))
            return fl_fail_unknown(error, "function", function, names, FL_COUNT(names));
    comparison->reduction = reductions[i];
    if (comparison->reduction != FL_OF_WINDOW)
        return parse_column_argument(names[i], argument, comparison, error);
    comparison->figure = fl_figure_named(function);
    comparison->kind = FL_VALUE_SHARES;
    return parse_mode(argument, &comparison->mode, error);
}

static bool parse_quantity(char *text, fl_comparison *comparison, fl_error *error)
{
    char *open = strchr(text, '(');
    if (!open)
        return parse_name(text, comparison, error);
    char *last = text + strlen(text) - 1;
    if (*last != ')')
        return fl_fail(error, FL_BAD_INPUT, "'%s' should end with ')'", text);
    *open = *last = '\0';
    return parse_call(trim(text), trim(open + 1), comparison, error);
}

static bool parse_operator(const char *text, fl_comparison *comparison, fl_error *error)
{
    static const struct {
        const char *text;
        unsigned orderings;
    } operators[] = {
        {"<", FL_LESS},    {"<=", FL_LESS | FL_EQUAL},
        {">", FL_GREATER}, {">=", FL_GREATER | FL_EQUAL},
        {"==", FL_EQUAL},  {"!=", FL_LESS | FL_GREATER},
    };
    for (size_t i = 0; i < FL_COUNT(operators); i++)
        if (strcmp(text, operators[i].text) == 0)
            comparison->orderings = operators[i].orderings;
    if (!comparison->orderings)
        return fl_fail(error, FL_BAD_INPUT,
                       "'%s' is not a comparison; use <, <=, >, >=, == or !=", text);
    const bool ordered = comparison->kind != FL_VALUE_MODE && comparison->kind != FL_VALUE_DIGEST;
    if (!ordered && strpbrk(text, "<>"))
        return fl_fail(error, FL_BAD_INPUT,
                       "a %s has no order; compare it with == or !=", name_of(comparison));
    return true;
}

/* A name such as power_db already says its unit, so a bare number may follow it. */
static bool name_has_unit(const char *name)
{
    static const char *const endings[] = {"_db", "_bps", "_s", "_seconds", "_second"};
    const char *ending = strrchr(name, '_');
    for (size_t i = 0; ending && i < FL_COUNT(endings); i++)
        if (strcmp(ending, endings[i]) == 0)
            return true;
    return false;
}

static bool parse_number(const char *text, fl_comparison *comparison, fl_error *error)
{
    const char *name = name_of(comparison);
    const fl_unit unit = fl_value_unit(comparison->kind);
    double *value = &comparison->value;
    if (name_has_unit(name) && fl_quantity_parse(text, FL_UNIT_NONE, value, error))
        return true;
    if (!fl_quantity_parse(text, unit, value, error))
        return fl_fail_at(error, "%s (%s): ", name,
                          comparison->figure ? comparison->figure->help : comparison->column->help);
    /* "fer < 2" would hold whatever the link did. */
    if (unit == FL_UNIT_RATIO && (*value < 0 || *value > 1))
        return fl_fail(error, FL_BAD_INPUT,
                       "'%s' is not from 0%% to 100%%; write a share as in 2%% or 0.02", text);
    if (comparison->kind == FL_VALUE_FLAG && *value != 0 && *value != 1)
        return fl_fail(error, FL_BAD_INPUT,
                       "%s is 0 or 1 on each frame; for a share of frames write mean(%s)", name,
                       name);
    return true;
}

static bool parse_value(const char *text, fl_comparison *comparison, fl_error *error)
{
    if (comparison->kind == FL_VALUE_DIGEST)
        return fl_digest_parse(text, &comparison->digest) ||
               fl_fail(error, FL_BAD_INPUT,
                       "'%s' is not a digest; copy the whole of one, such as %s, from a summary",
                       text, fl_digest_phrase(0x0123456789abcdef).text);
    if (comparison->kind == FL_VALUE_MODE) {
        uint32_t mode;
        const bool known = parse_mode(text, &mode, error);
        comparison->value = mode;
        return known;
    }
    const bool is_true = strcasecmp(text, "true") == 0;
    if (comparison->kind == FL_VALUE_FLAG && (is_true || strcasecmp(text, "false") == 0)) {
        comparison->value = is_true;
        return true;
    }
    return parse_number(text, comparison, error);
}

bool fl_comparison_parse(const char *text, fl_comparison *comparison, fl_error *error)
{
    static const char signs[] = "<>=!";
    *comparison = (fl_comparison){0};
    fl_phrase left = fl_plain_phrase(text);
    char *rest = left.text + strcspn(left.text, signs);
    fl_phrase sign = fl_plain_phrase(rest), right = fl_plain_phrase(rest + strspn(rest, signs));
    sign.text[strspn(rest, signs)] = '\0';
    *rest = '\0';
    char *quantity = trim(left.text);
    const char *value = trim(right.text);
    if (!*quantity || !*value || strlen(text) + 2 > sizeof left.text)
        return fl_fail(error, FL_BAD_INPUT,
                       "'%.80s' should compare a quantity with a value, as in 'fer < 2%%'", text);
    if (strpbrk(value, signs))
        return fl_fail(error, FL_BAD_INPUT,
                       "'%s' holds several comparisons; make each an expectation of its own", text);
    return parse_quantity(quantity, comparison, error) &&
           parse_operator(sign.text, comparison, error) && parse_value(value, comparison, error);
}

bool fl_expectation_check(const char *text, fl_error *error)
{
    fl_comparison comparison;
    return fl_comparison_parse(text, &comparison, error);
}

bool fl_comparison_holds(const fl_comparison *comparison, double measured)
{
    const unsigned ordering = measured < comparison->value   ? FL_LESS
                              : measured > comparison->value ? FL_GREATER
                                                             : FL_EQUAL;
    return !isnan(measured) && (comparison->orderings & ordering);
}

static uint64_t first_frame_from(const fl_timing *timing, uint64_t sample)
{
    const uint64_t frame = sample / timing->frame_symbols + (sample % timing->frame_symbols != 0);
    return frame < timing->frames ? frame : timing->frames;
}

bool fl_expectation_window(const fl_expectation *expectation, const fl_timing *timing,
                           fl_window *window, fl_error *error)
{
    window->first = first_frame_from(timing, expectation->from_sample);
    window->end = first_frame_from(timing, expectation->to_sample);
    if (window->first < window->end)
        return true;
    return fl_fail(
        error, FL_BAD_INPUT,
        "no frame starts in the window of '%s': one starts every %s, the last at %s",
        expectation->that, fl_value_phrase(FL_VALUE_SECONDS, fl_frame_time_s(timing, 1)).text,
        fl_value_phrase(FL_VALUE_SECONDS, fl_frame_time_s(timing, timing->frames - 1)).text);
}
