/* The protobuf messages under the project's own names. The cores read and fill these structs
 * directly, so what they compute and what goes on the wire cannot drift apart. */
#pragma once

#include "proto/report.pb-c.h"
#include "proto/scenario.pb-c.h"
#include "proto/telemetry.pb-c.h"

typedef Fadelink__Scenario fl_scenario;
typedef Fadelink__Link fl_link;
typedef Fadelink__SideChannel fl_side_settings;
typedef Fadelink__Tap fl_tap;
typedef Fadelink__Event fl_event;
typedef Fadelink__Setting fl_setting;
typedef Fadelink__Expectation fl_expectation;
typedef Fadelink__Sync fl_sync;

typedef Fadelink__Report fl_report;
typedef Fadelink__TxRecord fl_tx_record;
typedef Fadelink__ChannelRecord fl_channel_record;
typedef Fadelink__RxRecord fl_rx_record;

#define FL_SETTINGS (FL_SETTING(MESSAGE) + 1)

/* FL_SYNC(IDEAL) reads better than FADELINK__SYNC__SYNC_IDEAL. */
#define FL_ADAPT(name) FADELINK__ADAPT__ADAPT_##name
#define FL_CONTROLLER(name) FADELINK__CONTROLLER__CONTROLLER_##name
#define FL_DECISION(name) FADELINK__DECISION__DECISION_##name
#define FL_FADING(name) FADELINK__FADING_MODEL__FADING_MODEL_##name
#define FL_LABELING(name) FADELINK__LABELING__LABELING_##name
#define FL_SETTING(name) FADELINK__SETTING__SETTING_##name
#define FL_SIDE(name) FADELINK__SIDE_METHOD__SIDE_METHOD_##name
#define FL_SPACE(name) FADELINK__SPACE__SPACE_##name
#define FL_SPECTRUM(name) FADELINK__SPECTRUM__SPECTRUM_##name
#define FL_SYNC(name) FADELINK__SYNC__SYNC_##name
#define FL_TRACEBACK(name) FADELINK__TRACEBACK__TRACEBACK_##name
