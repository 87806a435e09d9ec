/* These only parse text: no socket is opened. */
#include "nodes/wire/transport/endpoint.h"

#include <string.h>

#include "nodes/base/memory.h"
#include "tests/support/check.h"

static void local_endpoints_are_taken(void **state)
{
    fl_endpoint endpoint;
    fl_error error;
    assert_true(fl_endpoint_parse(&endpoint, "tcp://localhost:5600", FL_TO_CONNECT, &error));
    assert_string_equal(endpoint.text, "tcp://127.0.0.1:5600");
    assert_null(fl_endpoint_path(&endpoint));
    assert_true(fl_endpoint_parse(&endpoint, "tcp://127.0.0.2:*", FL_TO_LISTEN, &error));
    assert_false(fl_endpoint_parse(&endpoint, "tcp://127.0.0.2:*", FL_TO_CONNECT, &error));
    assert_true(fl_endpoint_parse(&endpoint, "ipc://run/hub", FL_TO_LISTEN, &error));
    assert_string_equal(fl_endpoint_path(&endpoint), "run/hub");
}

static void all_others_are_refused(void **state)
{
    static const char *const texts[] = {
        "",
        "udp://127.0.0.1:1",
        "tcp://*:5600",
        "tcp://0.0.0.0:5600",
        "tcp://192.0.2.1:5600",
        "tcp://eth0:5600",
        "tcp://127.0.0.1.example:1",
        "tcp://127.100.100.1000:1",
        "tcp://127.0.0.1:1;192.0.2.1:1",
        "tcp://127.0.0.1",
        "tcp://127.0.0.1:",
        "tcp://127.0.0.1:0",
        "tcp://127.0.0.1:65536",
        "ipc://",
        "ipc://*",
        "ipc://@abstract",
    };
    fl_endpoint endpoint;
    for (size_t i = 0; i < FL_COUNT(texts); i++) {
        fl_error error = {0};
        assert_false(fl_endpoint_parse(&endpoint, texts[i], FL_TO_LISTEN, &error));
        assert_int_equal(error.status, FL_BAD_INPUT);
    }
}

static void a_path_ends_at_107_bytes(void **state)
{
    char text[128] = "ipc://";
    memset(text + 6, 'a', 107);
    fl_endpoint endpoint;
    fl_error error;
    assert_true(fl_endpoint_parse(&endpoint, text, FL_TO_LISTEN, &error));
    text[6 + 107] = 'a';
    assert_false(fl_endpoint_parse(&endpoint, text, FL_TO_LISTEN, &error));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(local_endpoints_are_taken),
        cmocka_unit_test(all_others_are_refused),
        cmocka_unit_test(a_path_ends_at_107_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
