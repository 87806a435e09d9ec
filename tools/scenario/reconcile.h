/* The rules between keys. A default gives way to what the user wrote; two written values that
 * disagree are an error. */
#pragma once

#include "tools/scenario/keys/form.h"

bool fl_reconcile(const fl_form *form, fl_scenario *scenario, fl_error *error);
