#include "tools/scenario/keys/field.h"

#include <assert.h>
#include <string.h>

#include "nodes/base/memory.h"

typedef struct {
    const ProtobufCFieldDescriptor *descriptor;
    void *value;   /* for a list, where the pointer to its items lies */
    size_t *count; /* NULL unless it is a list */
} field;

static void *create_message(const ProtobufCMessageDescriptor *descriptor)
{
    char *message = fl_alloc(1, descriptor->sizeof_message);
    protobuf_c_message_init(descriptor, message);
    return message;
}

static field field_named(const ProtobufCMessage *message, const char *name, size_t length)
{
    char own[64];
    snprintf(own, sizeof own, "%.*s", (int)length, name);
    const ProtobufCFieldDescriptor *found =
        protobuf_c_message_descriptor_get_field_by_name(message->descriptor, own);
    assert(found);
    char *base = (char *)message;
    const bool repeated = found->label == PROTOBUF_C_LABEL_REPEATED;
    return (field){found, base + found->offset,
                   repeated ? (void *)(base + found->quantifier_offset) : NULL};
}

/* Follows the sections of a path, making those that are missing, to the field of this name. */
static field locate(const fl_scenario *scenario, const char *path, const char *name)
{
    const ProtobufCMessage *message = &scenario->base;
    for (const char *dot; (dot = strchr(path, '.')); path = dot + 1) {
        const field section = field_named(message, path, (size_t)(dot - path));
        ProtobufCMessage **inner = section.value;
        if (!*inner)
            *inner = create_message(section.descriptor->descriptor);
        message = *inner;
    }
    name = name ? name : path;
    return field_named(message, name, strlen(name));
}

static size_t item_size(field f)
{
    switch (f.descriptor->type) {
    case PROTOBUF_C_TYPE_DOUBLE:
    case PROTOBUF_C_TYPE_UINT64:
        return sizeof(uint64_t);
    case PROTOBUF_C_TYPE_STRING:
    case PROTOBUF_C_TYPE_MESSAGE:
        return sizeof(void *);
    default: /* uint32, bool and enum */
        return sizeof(uint32_t);
    }
}

static void *item(field f, size_t index)
{
    return f.count ? *(char **)f.value + index * item_size(f) : f.value;
}

static void *item_to_fill(field f)
{
    if (!f.count)
        return f.value;
    void **items = f.value;
    *items = fl_grow(*items, *f.count, item_size(f));
    return item(f, (*f.count)++);
}

bool fl_field_is_list(const fl_scenario *scenario, const fl_key *key)
{
    return locate(scenario, key->path, key->field).count != NULL;
}

void fl_field_store(fl_scenario *scenario, const fl_key *key, fl_value value)
{
    const field f = locate(scenario, key->path, key->field);
    void *place = item_to_fill(f);
    if (f.descriptor->type == PROTOBUF_C_TYPE_DOUBLE)
        *(double *)place = value.number;
    else if (f.descriptor->type == PROTOBUF_C_TYPE_UINT64)
        *(uint64_t *)place = value.whole;
    else if (f.descriptor->type == PROTOBUF_C_TYPE_STRING)
        *(char **)place = fl_copy_string(value.text);
    else
        *(uint32_t *)place = (uint32_t)value.whole;
}

void *fl_field_add_row(fl_scenario *scenario, const char *path)
{
    const field f = locate(scenario, path, NULL);
    void **place = item_to_fill(f);
    *place = create_message(f.descriptor->descriptor);
    return *place;
}

size_t fl_field_count(const fl_scenario *scenario, const fl_key *key)
{
    const field f = locate(scenario, key->path, key->field);
    return f.count ? *f.count : 1;
}

fl_value fl_field_fetch(const fl_scenario *scenario, const fl_key *key, size_t index)
{
    const field f = locate(scenario, key->path, key->field);
    const void *place = item(f, index);
    if (f.descriptor->type == PROTOBUF_C_TYPE_DOUBLE)
        return (fl_value){.number = *(const double *)place};
    if (f.descriptor->type == PROTOBUF_C_TYPE_STRING)
        return (fl_value){.text = *(char *const *)place};
    const uint64_t whole = f.descriptor->type == PROTOBUF_C_TYPE_UINT64 ? *(const uint64_t *)place
                                                                        : *(const uint32_t *)place;
    return (fl_value){.number = (double)whole, .whole = whole};
}
