/* The live view: it asks the link for its state every 60 ms, draws that, and turns keys
 * into actions. */
#pragma once

#include "control/client.h"
#include "control/view/screen.h"

/* Runs until the quit key or the end of the link. */
bool fl_view_run(fl_client *client, fl_screen *screen, fl_error *error);
