/* Where a node that joins a run on another host should listen, so that the others can reach it. */
#pragma once

#include "nodes/wire/transport/endpoint.h"

/* Any free port at the address from which this host would reach a tcp endpoint. Nothing is sent to
 * that endpoint, so nobody need listen there yet. */
bool fl_endpoint_facing(const fl_endpoint *remote, fl_endpoint *own, fl_error *error);
