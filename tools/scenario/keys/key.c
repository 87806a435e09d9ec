#include "tools/scenario/keys/key.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "nodes/base/memory.h"
#include "nodes/base/suggest.h"
#include "nodes/modem/mode.h"

/* YAML 1.1 takes off and on for booleans, so a tool that rewrites a file turns them into false
 * and true. Returns 1 for a word of assent, -1 for one of denial, and otherwise 0. */
static int assent(const char *word)
{
    static const char *const words[] = {"on", "true", "yes", "off", "false", "no", "none"};
    for (size_t i = 0; i < FL_COUNT(words); i++)
        if (strcasecmp(word, words[i]) == 0)
            return i < 3 ? 1 : -1;
    return 0;
}

static bool means(const char *text, const char *word)
{
    return strcasecmp(text, word) == 0 || (assent(word) && assent(word) == assent(text));
}

static bool parse_choice(const fl_key *key, const char *text, uint64_t *index, fl_error *error)
{
    for (*index = 0; key->choices[*index]; ++*index)
        if (means(text, key->choices[*index]))
            return true;
    return fl_fail_unknown(error, "value", text, key->choices, *index);
}

static bool parse_mode(const char *text, uint64_t *mode, fl_error *error)
{
    uint32_t number = FL_NO_MODE;
    const bool known = fl_mode_parse(text, &number, error);
    *mode = number;
    return known;
}

bool fl_key_check_range(const fl_key *key, double number, double symbol_rate_bd, fl_error *error)
{
    if (!(number >= key->min && number <= key->max))
        return fl_fail(error, FL_BAD_INPUT, "%s is out of range; it runs from %s to %s",
                       fl_quantity_format(number, key->unit).text,
                       fl_quantity_format(key->min, key->unit).text,
                       fl_quantity_format(key->max, key->unit).text);
    const double most = key->max_of_symbol_rate * symbol_rate_bd;
    if (most > 0 && fabs(number) > most)
        return fl_fail(error, FL_BAD_INPUT,
                       "%s is out of range; the most is %s of the symbol rate, which is %s",
                       fl_quantity_format(number, key->unit).text,
                       fl_quantity_format(key->max_of_symbol_rate, FL_UNIT_RATIO).text,
                       fl_quantity_round(most, key->unit, 9).text);
    return true;
}

static bool parse_whole(const fl_key *key, const char *text, uint64_t *whole, fl_error *error)
{
    if (!fl_whole_parse(text, whole, error) || !fl_key_check_range(key, (double)*whole, 0, error))
        return false;
    if (key->type == FL_KEY_POWER_OF_TWO && (*whole & (*whole - 1)))
        return fl_fail(error, FL_BAD_INPUT, "%" PRIu64 " is not a power of two from %g to %g",
                       *whole, key->min, key->max);
    return true;
}

bool fl_key_parse(const fl_key *key, const char *text, double symbol_rate_bd, fl_value *value,
                  fl_error *error)
{
    assert(key->type != FL_KEY_ROWS);
    *value = (fl_value){.text = text};
    if (key->word && means(text, key->word)) {
        value->number = key->word_value;
        return true;
    }
    if (key->type == FL_KEY_TEXT)
        return true;
    if (key->type == FL_KEY_QUANTITY)
        return fl_quantity_parse(text, key->unit, &value->number, error) &&
               fl_key_check_range(key, value->number, symbol_rate_bd, error);

    const bool parsed = key->type == FL_KEY_CHOICE ? parse_choice(key, text, &value->whole, error)
                        : key->type == FL_KEY_MODE ? parse_mode(text, &value->whole, error)
                                                   : parse_whole(key, text, &value->whole, error);
    value->number = (double)value->whole;
    return parsed;
}

/* YAML takes control characters, and Unicode's further line ends, only as escapes. The loader
 * may take a bare no-break space for a plain one. */
static void write_quoted(const char *text, FILE *file)
{
    fputc('"', file);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c == '"' || *c == '\\') {
            fprintf(file, "\\%c", *c);
        } else if (*c < ' ' || *c == 0x7f) {
            fprintf(file, "\\x%02x", *c);
        } else if (*c == 0xc2 && c[1] >= 0x80 && c[1] <= 0xa0) {
            fprintf(file, "\\x%02x", *++c);
        } else if (*c == 0xe2 && c[1] == 0x80 && (c[2] == 0xa8 || c[2] == 0xa9)) {
            fputs(c[2] == 0xa8 ? "\\L" : "\\P", file);
            c += 2;
        } else {
            fputc(*c, file);
        }
    }
    fputc('"', file);
}

void fl_key_write(const fl_key *key, fl_value value, FILE *file)
{
    if (key->word && !isfinite(value.number))
        fputs(key->word, file);
    else if (key->type == FL_KEY_QUANTITY)
        fputs(fl_quantity_format(value.number, key->unit).text, file);
    else if (key->type == FL_KEY_CHOICE)
        fputs(key->choices[value.whole], file);
    else if (key->type == FL_KEY_MODE)
        fputs(fl_mode_name((uint32_t)value.whole), file);
    else if (key->type == FL_KEY_TEXT)
        write_quoted(value.text, file);
    else
        fprintf(file, "%" PRIu64, value.whole);
}

const char *fl_key_name(const fl_key *key)
{
    const char *dot = strrchr(key->path, '.');
    return dot ? dot + 1 : key->path;
}
