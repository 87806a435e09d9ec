#include "control/view/view.h"

#include <limits.h>
#include <string.h>
#include <wchar.h>

#include "control/view/keys.h"
#include "control/view/layout.h"
#include "nodes/modem/side/messages.h"

static const uint64_t refresh_ns = 60 * FL_MILLISECOND_NS;
static const uint64_t stall_ns = FL_SECOND_NS;
static const uint64_t refusal_ns = 6 * FL_SECOND_NS;

enum {
    MAX_WAITING_KEYS = 32
};

typedef struct {
    int key;
    fl_words line; /* what was typed after it, if it opens a prompt */
} keystroke;

typedef struct {
    fl_client *client;
    fl_screen *screen;
    fl_query query;
    int zoom, asked_zoom;
    bool help, quit, changed;
    keystroke typing; /* its key is 0 while there is no prompt */

    /* "3 dB more" depends on the state, so each key waits for the reply to the one before. */
    keystroke waiting[MAX_WAITING_KEYS];
    uint64_t pressed, sent;

    fl_words refusal;
    uint64_t refused_ns;
} view;

static void enqueue(view *self, keystroke stroke)
{
    if (self->pressed - self->sent < MAX_WAITING_KEYS)
        self->waiting[self->pressed++ % MAX_WAITING_KEYS] = stroke;
    self->refusal.text[0] = '\0';
}

static void edit_line(view *self, int key)
{
    char *line = self->typing.line.text, bytes[MB_LEN_MAX];
    size_t length = strlen(line);
    if (key == '\n' && length)
        enqueue(self, self->typing);
    if (key == '\n' || key == FL_PRESS_ESCAPE) {
        self->typing = (keystroke){0};
    } else if (key == FL_PRESS_ERASE) {
        while (length && (line[--length] & 0xc0) == 0x80)
            continue;
        line[length] = '\0';
    } else if (key >= ' ') {
        const size_t added = wcrtomb(bytes, (wchar_t)key, &(mbstate_t){0});
        if (added <= FL_MAX_MESSAGE_BYTES - length)
            strncat(line, bytes, added);
    }
}

static void take_key(view *self, int key)
{
    self->changed = true;
    if (key == FL_PRESS_RESIZE)
        return;
    if (self->typing.key)
        edit_line(self, key);
    else if (self->help)
        self->help = false;
    else if (key == 'q' || key == 'Q')
        self->quit = true;
    else if (key == '?' || key == 'h')
        self->help = true;
    else if (key == 'z' || key == 'Z')
        self->zoom += key == 'z' ? -1 : 1;
    else if (key == 't' || key == ':')
        self->typing.key = key;
    else
        enqueue(self, (keystroke){.key = key});
}

static void take_reply(view *self)
{
    const fl_reply *reply = self->client->reply;
    self->changed = true;
    /* The link says how far it could zoom, which counts unless a key has asked for more since. */
    if (self->zoom == self->asked_zoom)
        self->zoom = reply->state->zoom;
    if (*reply->refusal) {
        self->refusal = fl_words_of("%s", reply->refusal);
        self->refused_ns = fl_now_ns();
    }
}

static bool is_stalled(const fl_client *client)
{
    return client->waiting && fl_now_ns() > client->asked_ns + stall_ns;
}

static bool link_is_over(const fl_client *client)
{
    return client->reply && fl_is_over(client->reply->state);
}

static void draw(view *self)
{
    const fl_reply *reply = self->client->reply;
    const fl_overlay overlay = {
        .help = self->help,
        .stalled = is_stalled(self->client),
        .refusal = fl_now_ns() < self->refused_ns + refusal_ns ? self->refusal.text : "",
        .prompt = self->typing.key == 't' ? "message:"
                  : self->typing.key      ? "set:"
                                          : NULL,
        .typed = self->typing.line.text,
    };
    self->query = fl_layout_draw(self->screen, reply ? reply->state : NULL, overlay);
    self->changed = false;
}

static void ask(view *self)
{
    const fl_reply *reply = self->client->reply;
    fl_request request = fl_request_for(FL_NO_ACTION, NULL);
    if (reply && self->sent < self->pressed) {
        keystroke *next = &self->waiting[self->sent++ % MAX_WAITING_KEYS];
        if (*next->line.text)
            request = fl_request_for(next->key == 't' ? FL_ACTION(SEND) : FL_ACTION(SET),
                                     next->line.text);
        else
            request = fl_key_request(next->key, reply->state, &next->line);
    }
    self->query.zoom = self->asked_zoom = self->zoom;
    fl_client_send(self->client, request, self->query);
}

static bool take_input(view *self, fl_error *error)
{
    for (int key; (key = fl_screen_key(self->screen)) != FL_PRESS_NONE;)
        take_key(self, key);
    for (bool arrived = true; arrived && !link_is_over(self->client);) {
        if (!fl_client_receive(self->client, &arrived, error))
            return false;
        if (arrived)
            take_reply(self);
    }
    return true;
}

bool fl_view_run(fl_client *client, fl_screen *screen, fl_error *error)
{
    view self = {.client = client, .screen = screen, .changed = true};
    while (take_input(&self, error)) {
        const bool keys_waiting = self.sent < self.pressed, stalled = is_stalled(client);
        /* Keys that came before the quit key still count, if the link is there to take them. */
        if (link_is_over(client) || (self.quit && (stalled || !(keys_waiting || client->waiting))))
            return true;
        if (self.changed || stalled)
            draw(&self);
        const uint64_t now_ns = fl_now_ns();
        if (!client->waiting && (keys_waiting || now_ns >= client->asked_ns + refresh_ns))
            ask(&self);
        else
            fl_loop_wait(client->loop, (client->waiting ? now_ns : client->asked_ns) + refresh_ns);
    }
    return false;
}
