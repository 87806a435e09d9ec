#include "nodes/base/suggest.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Only this much of a name is compared. */
enum {
    LONGEST = 63
};

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Edits from a to b, where an edit adds, drops or changes a letter, or swaps two neighbours. */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t rows = strnlen(a, LONGEST), columns = strnlen(b, LONGEST);
    uint8_t edits[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t least = i + j;
            if (i && j)
                least = smaller(smaller(edits[i - 1][j], edits[i][j - 1]) + 1,
                                edits[i - 1][j - 1] + (alike(a[i - 1], b[j - 1]) ? 0U : 1U));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                least = smaller(least, edits[i - 2][j - 2] + 1U);
            edits[i][j] = (uint8_t)least;
        }
    }
    return edits[rows][columns];
}

/* Whether part, of three letters or more, begins or ends whole: "offset" in "frequency_offset". */
static bool abbreviates(const char *part, const char *whole)
{
    const size_t length = strlen(part), whole_length = strlen(whole);
    return length >= 3 && length <= whole_length &&
           (strncasecmp(part, whole, length) == 0 ||
            strcasecmp(part, whole + whole_length - length) == 0);
}

const char *fl_nearest_name(const char *word, const char *const *names, size_t count)
{
    const size_t tolerated = 1 + strnlen(word, LONGEST) / 4;
    const char *nearest = NULL;
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        const size_t edits = edit_distance(word, names[i]);
        const bool near = (edits <= tolerated && edits < strlen(word)) ||
                          abbreviates(word, names[i]) || abbreviates(names[i], word);
        /* A name that was cut short beats one that is an edit away: "8psk" is not "bpsk". */
        const bool cut_short = edits && strncasecmp(word, names[i], strlen(word)) == 0;
        const size_t cost = cut_short ? 1 : 2 * edits;
        if (near && cost < least) {
            least = cost;
            nearest = names[i];
        }
    }
    return nearest;
}

bool fl_fail_unknown(fl_error *error, const char *what, const char *word, const char *const *names,
                     size_t count)
{
    const char *nearest = fl_nearest_name(word, names, count);
    if (nearest)
        return fl_fail(error, FL_BAD_INPUT, "unknown %s '%.60s'; did you mean '%s'?", what, word,
                       nearest);
    char choices[640] = "";
    size_t used = 0;
    for (size_t i = 0; i < count && used < sizeof choices; i++)
        used += (size_t)snprintf(choices + used, sizeof choices - used, "%s%s",
                                 i ? ", " : "; choose from ", names[i]);
    return fl_fail(error, FL_BAD_INPUT, "unknown %s '%.60s'%s", what, word, choices);
}
