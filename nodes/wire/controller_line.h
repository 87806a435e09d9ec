/* The line to an outside controller: it starts the program if there is one, sends a request, waits
 * for the reply, and notices death and silence. It has an event loop of its own, so it works alike
 * in a node's shell and in any thread. */
#pragma once

#include "nodes/base/error.h"
#include "proto/controller.pb-c.h"
#include "proto/messages.h"

/* Called every 20 ms while the controller is being asked. It fails to end the run. */
typedef struct {
    bool (*call)(void *context, fl_error *error); /* may be NULL */
    void *context;
} fl_wait_hook;

typedef struct fl_line fl_line;

/* The settings must outlive the line. */
fl_line *fl_line_open(const Fadelink__External *settings, fl_wait_hook hook, fl_error *error);

/* Waits up to start_timeout for the controller to take the greeting. */
bool fl_line_greet(fl_line *line, Fadelink__Greeting *greeting, fl_error *error);

/* No value in the answer has been checked. Release it with fl_unpacked_free. */
Fadelink__Answer *fl_line_ask(fl_line *line, Fadelink__Question *question, fl_error *error);

/* Tells the controller of the end, and leaves nothing of a program that it started. Unless the run
 * is complete, the error says why not. Returns whether the run is still good. */
bool fl_line_close(fl_line *line, bool complete, fl_error *error);
