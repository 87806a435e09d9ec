/* The adaptation as a whole: it runs the policies that the scenario selects, and falls back when
 * the reports stop. */
#pragma once

#include "nodes/tx/adapt/policy.h"

typedef struct fl_controller fl_controller;

/* The settings and the modem must outlive the controller. */
fl_controller *fl_controller_create(const Fadelink__Transmitter *settings, const fl_modem *modem);
void fl_controller_destroy(fl_controller *controller);

/* Takes the report for the frame being built, and changes what is not held. Every change gets a
 * reason. */
void fl_controller_decide(fl_controller *controller, const fl_observation *seen,
                          fl_decision *decision);
