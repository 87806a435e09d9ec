#include "tools/sweep/axis.h"

#include <math.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "tools/scenario/keys/keys.h"

enum {
    FROM,
    TO,
    STEP,
    PARTS,
};

/* NULL if there is none; loading the scenario then says what is wrong. */
static const fl_key *key_of(const char *path)
{
    /* An entry names its settings without their first section: timeline.0.loss is channel.loss. */
    const bool in_entry = strncmp(path, "timeline.", strlen("timeline.")) == 0;
    const char *name = in_entry ? strchr(path + strlen("timeline."), '.') : path;
    for (size_t i = 0; name && i < fl_scenario_keys.count; i++) {
        const fl_key *key = &fl_scenario_keys.keys[i];
        if ((key->in_timeline || !in_entry) &&
            strcmp(in_entry ? strchr(key->path, '.') : key->path, name) == 0)
            return key;
    }
    return NULL;
}

static char *trimmed(const char *text, size_t length)
{
    for (; length && *text == ' '; length--)
        text++;
    while (length && text[length - 1] == ' ')
        length--;
    return fl_format("%.*s", (int)length, text);
}

static bool is_bare_number(const char *text)
{
    fl_unit unit;
    double value;
    return fl_quantity_parse_any(text, &unit, &value, &(fl_error){0}) && unit == FL_UNIT_NONE;
}

/* What follows the last digit: "ms" of "20ms". */
static const char *unit_text(const char *text)
{
    const char *unit = text + strlen(text);
    while (unit > text && !strchr("0123456789.", unit[-1]))
        unit--;
    return unit;
}

void fl_axis_append(fl_axis *axis, const char *value)
{
    axis->values = fl_grow(axis->values, axis->count, sizeof *axis->values);
    axis->values[axis->count++] = fl_copy_string(value);
}

/* A bare number takes the unit that another part of the range has, or else the usual one. */
static bool read_range(char *const parts[PARTS], const char *usual_unit, double numbers[PARTS],
                       fl_unit *unit, fl_error *error)
{
    for (size_t i = 0; i < PARTS; i++)
        if (*unit_text(parts[i]))
            usual_unit = unit_text(parts[i]);
    for (size_t i = 0; i < PARTS; i++) {
        const fl_phrase part =
            fl_phrase_of("%s%s", parts[i], is_bare_number(parts[i]) ? usual_unit : "");
        if (i == FROM ? !fl_quantity_parse_any(part.text, unit, &numbers[i], error)
                      : !fl_quantity_parse(part.text, *unit, &numbers[i], error))
            return false;
    }
    return true;
}

/* Twelve digits of the range's size undo the rounding of binary steps: 0.3, not
 * 0.30000000000000004, and 0, not 5.6e-17. */
static double tidy(double value, double size)
{
    const long exponent = strtol(strchr(fl_phrase_of("%e", size).text, 'e') + 1, NULL, 10);
    const int decimals = exponent < 12 ? (int)(12 - exponent) : 0;
    return strtod(fl_phrase_of("%.*f", decimals, value).text, NULL) + 0.0;
}

static bool fail_too_many(fl_error *error)
{
    return fl_fail(error, FL_BAD_INPUT,
                   "more than the limit of %d points; take longer steps, or split the sweep",
                   FL_MAX_POINTS);
}

static bool append_range(fl_axis *axis, const double range[PARTS], fl_unit unit, fl_error *error)
{
    const double span = range[TO] - range[FROM];
    if (range[STEP] == 0)
        return fl_fail(error, FL_BAD_INPUT, "the step of FROM:TO:STEP is zero");
    const double steps = floor(fabs(span / range[STEP]) + 1e-9);
    if (span != 0 && (steps == 0 || (span > 0 && range[STEP] < 0)))
        return fl_fail(error, FL_BAD_INPUT,
                       "the step does not fit in the range; the order is FROM:TO:STEP");
    if (!(steps + (double)axis->count < FL_MAX_POINTS))
        return fail_too_many(error);
    const double size = fmax(fabs(range[FROM]), fabs(range[TO]));
    for (size_t i = 0; i <= (size_t)steps; i++) {
        const double value = range[FROM] + (double)i * copysign(range[STEP], span);
        fl_axis_append(axis, fl_quantity_format(tidy(value, size), unit).text);
    }
    return true;
}

static bool add_range(fl_axis *axis, const char *item, const char *usual_unit, fl_error *error)
{
    char *parts[PARTS];
    bool whole = true;
    for (size_t i = 0; i < PARTS; i++) {
        const size_t length = strcspn(item, ":");
        parts[i] = trimmed(item, length);
        whole = whole && *parts[i] && (item[length] == ':') == (i != STEP);
        item += length + (item[length] == ':');
    }
    double range[PARTS] = {0};
    fl_unit unit = FL_UNIT_NONE;
    const bool added = (whole || fl_fail(error, FL_BAD_INPUT, "a range is FROM:TO:STEP")) &&
                       read_range(parts, usual_unit, range, &unit, error) &&
                       append_range(axis, range, unit, error);
    for (size_t i = 0; i < PARTS; i++)
        free(parts[i]);
    return added;
}

static bool add_item(fl_axis *axis, const char *item, const char *usual_unit, fl_error *error)
{
    if (!*item)
        return fl_fail(error, FL_BAD_INPUT, "a value is missing");
    if (strchr(item, ':') && !strchr("[{'\"", *item))
        return add_range(axis, item, usual_unit, error);
    char *value = fl_format("%s%s", item, is_bare_number(item) ? usual_unit : "");
    fl_axis_append(axis, value);
    free(value);
    return true;
}

/* Up to the first comma that is in no brackets or quotes. */
static size_t item_length(const char *text)
{
    size_t length = 0;
    char quote = 0;
    for (int depth = 0; text[length] && (text[length] != ',' || depth > 0 || quote); length++) {
        const char c = text[length];
        if (c == quote)
            quote = 0;
        else if (!quote && (c == '"' || c == '\''))
            quote = c;
        else if (!quote)
            depth += (c == '[' || c == '{') - (c == ']' || c == '}');
    }
    return length;
}

static bool add_items(fl_axis *axis, char *list, fl_error *error)
{
    const fl_key *key = key_of(axis->key);
    /* Decibels have no prefixes, so there a bare number can mean only one thing. */
    const char *usual_unit = key && key->unit == FL_UNIT_DB ? "dB" : "";
    /* Brackets round the whole list are YAML's habit, unless the key itself takes a list. */
    const size_t end = strlen(list);
    if (list[0] == '[' && list[end - 1] == ']' && item_length(list) == end &&
        !(key && key->fallback && key->fallback[0] == '[')) {
        list[end - 1] = '\0';
        list++;
    }
    for (;; list++) {
        const size_t length = item_length(list);
        char *item = trimmed(list, length);
        const bool added = add_item(axis, item, usual_unit, error);
        free(item);
        list += length;
        if (!added || !*list)
            return added;
    }
}

static bool add_axis(fl_grid *grid, const char *option, fl_error *error)
{
    const char *equals = strchr(option, '=');
    if (!equals)
        return fl_fail(error, FL_BAD_INPUT,
                       "expected key.path=FROM:TO:STEP, or key.path=VALUE,VALUE");
    if (grid->count == FL_MAX_AXES)
        return fl_fail(error, FL_BAD_INPUT, "more than the limit of %d keys", FL_MAX_AXES);
    fl_axis *axis = &grid->axes[grid->count++];
    axis->key = trimmed(option, (size_t)(equals - option));
    for (const fl_axis *other = grid->axes; other < axis; other++)
        if (strcmp(other->key, axis->key) == 0)
            return fl_fail(error, FL_BAD_INPUT,
                           "this key is varied twice; join its values with a comma");
    char *list = trimmed(equals + 1, strlen(equals + 1));
    const bool added = add_items(axis, list, error);
    free(list);
    return added && (fl_grid_points(grid) <= FL_MAX_POINTS || fail_too_many(error));
}

bool fl_grid_add(fl_grid *grid, const char *option, fl_error *error)
{
    return add_axis(grid, option, error) ||
           fl_fail_at(error, "--vary %s: ", fl_plain_phrase(option).text);
}

void fl_grid_free(fl_grid *grid)
{
    for (fl_axis *axis = grid->axes; axis < grid->axes + grid->count; axis++) {
        for (size_t i = 0; i < axis->count; i++)
            free(axis->values[i]);
        free(axis->values);
        free(axis->key);
    }
}

size_t fl_grid_points(const fl_grid *grid)
{
    size_t points = 1;
    for (size_t i = 0; i < grid->count; i++)
        points *= grid->axes[i].count;
    return points;
}

const char *fl_grid_value(const fl_grid *grid, size_t point, size_t axis)
{
    for (size_t inner = axis + 1; inner < grid->count; inner++)
        point /= grid->axes[inner].count;
    return grid->axes[axis].values[point % grid->axes[axis].count];
}

fl_phrase fl_grid_phrase(const fl_grid *grid, size_t point)
{
    fl_phrase phrase = {""};
    for (size_t i = 0; i < grid->count; i++)
        fl_phrase_add(&phrase, "%s%s=%s", i ? " " : "", grid->axes[i].key,
                      fl_grid_value(grid, point, i));
    return fl_plain_phrase(phrase.text);
}
