/* The tables of keys against the reference page and the messages. */
#include "tests/support/check.h"

#include <string.h>
#include <strings.h>

#include "nodes/base/memory.h"
#include "tools/scenario/bounds.h"
#include "tools/scenario/keys/keys.h"
#include "tools/scenario/text.h"

/* The compiler names this file from the build folder, where the tests also run. */
static char *read_reference(void)
{
    char path[512];
    snprintf(path, sizeof path, "%.*sdocs/scenarios.md",
             (int)(strlen(__FILE__) - strlen("tests/tools/scenario/test_keys.c")), __FILE__);
    fl_error error;
    char *page = fl_text_read(path, FL_MAX_SCENARIO_BYTES, &(bool){false}, &error);
    if (!page)
        fail_msg("%s", error.message);
    return page;
}

static void describe_values(const fl_key *key, FILE *file)
{
    if (key->type == FL_KEY_CHOICE) {
        for (size_t i = 0; key->choices[i]; i++)
            fprintf(file, "%s`%s`", i ? ", " : "", key->choices[i]);
    } else if (key->type == FL_KEY_MODE || key->type == FL_KEY_TEXT || key->type == FL_KEY_ROWS) {
        fputs(key->type == FL_KEY_MODE   ? "see `fadelink modes`"
              : key->type == FL_KEY_TEXT ? "text"
                                         : "a list",
              file);
    } else {
        fprintf(file, "%s%s to %s", key->type == FL_KEY_POWER_OF_TWO ? "a power of two, " : "",
                fl_quantity_format(key->min, key->unit).text,
                key->max >= 0x1p64 ? "2^64-1" : fl_quantity_format(key->max, key->unit).text);
    }
    if (key->max_of_symbol_rate > 0)
        fprintf(file, ", within %g%% of the symbol rate", 100 * key->max_of_symbol_rate);
    if (key->word)
        fprintf(file, ", or `%s`", key->word);
}

static char *describe(fl_key_table table)
{
    char *text;
    size_t size;
    FILE *file = open_memstream(&text, &size);
    fputs("| Key | Default | Values | Meaning |\n|---|---|---|---|\n", file);
    for (const fl_key *key = table.keys; key < table.keys + table.count; key++) {
        fprintf(file, "| `%s`%s | ", key->path, key->field && key->in_timeline ? " \u2020" : "");
        if (key->fallback)
            fprintf(file, "`%s` ", key->fallback);
        fputs("| ", file);
        describe_values(key, file);
        fprintf(file, " | %s |\n", key->help);
    }
    fputc('\n', file);
    fclose(file);
    return text;
}

static void the_reference_has_each_table(void **state)
{
    const fl_key_table tables[] = {fl_scenario_keys, fl_entry_keys, fl_expectation_keys,
                                   fl_power_step_keys, fl_tap_keys};
    char *page = read_reference();
    size_t stale = 0;
    for (size_t i = 0; i < FL_COUNT(tables); i++) {
        char *text = describe(tables[i]);
        if (!strstr(page, text)) {
            fprintf(stderr, "docs/scenarios.md should hold this table:\n\n%s", text);
            stale++;
        }
        free(text);
    }
    free(page);
    assert_int_equal(stale, 0);
}

static const ProtobufCEnumDescriptor *enum_of(const fl_key *key)
{
    const ProtobufCMessageDescriptor *message = &fadelink__scenario__descriptor;
    for (const char *part = key->path, *dot; (dot = strchr(part, '.')); part = dot + 1) {
        char name[64];
        snprintf(name, sizeof name, "%.*s", (int)(dot - part), part);
        message = protobuf_c_message_descriptor_get_field_by_name(message, name)->descriptor;
    }
    const ProtobufCFieldDescriptor *field =
        protobuf_c_message_descriptor_get_field_by_name(message, key->field);
    return field->type == PROTOBUF_C_TYPE_ENUM ? field->descriptor : NULL;
}

static void choices_are_in_the_order_of_their_enums(void **state)
{
    for (size_t k = 0; k < fl_scenario_keys.count; k++) {
        const fl_key *key = &fl_scenario_keys.keys[k];
        const ProtobufCEnumDescriptor *values = enum_of(key);
        for (size_t i = 0; values && i < values->n_values; i++) {
            const char *name = values->values[i].name, *choice = key->choices[i];
            assert_non_null(choice);
            assert_int_equal(values->values[i].value, i);
            assert_int_equal(strcasecmp(name + strlen(name) - strlen(choice), choice), 0);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reference_has_each_table),
        cmocka_unit_test(choices_are_in_the_order_of_their_enums),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
