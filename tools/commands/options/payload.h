/* The options of `run` that give the link a real payload. */
#pragma once

#include "tools/commands/command.h"
#include "tools/run/run.h"

/* Rows for a command's table of options. */
/* clang-format off */
#define FL_PAYLOAD_OPTIONS                                                                         \
    {"send", "FILE", "carry this file, within the scenario's duration (default: 10s)"},            \
    {"receive", "FILE", "where the file arrives, if it does so intact"},                           \
    {"udp-listen", "PORT", "carry the datagrams sent to this port: on loopback, or ADDRESS:PORT"}, \
    {"udp-to", "PORT", "where those datagrams go, in the same form"},                              \
    {"tun", "NEAR,FAR", "carry IP between two TUN devices"},                                       \
    {"queue", "BYTES", "how much live traffic may wait for the link (default: 66000)"},            \
    {"return-delay", "SECONDS", "the way back for live traffic (default: link.feedback_delay)"}
/* clang-format on */

/* Opens run->payload, if the arguments ask for one, and paces a live one. */
bool fl_payload_from_arguments(const fl_arguments *arguments, fl_scenario *scenario,
                               fl_run_options *run, fl_error *error);
