/* The receiver as a process: its core between the shell's sockets. */
#pragma once

#include "nodes/wire/shell.h"

fl_node_work fl_rx_work;
