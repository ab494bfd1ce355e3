#include "fuzz/exec/greeting.h"

#include "fuzz/exec/calls.h"
#include "fuzz/trace/description.h"

#include <string.h>

#define PROTOCOL_VERSION "1"
#define PINGS "ping;ping"
#define FLUSH_ADVICE "; it must flush its output after each line"
enum { GREETING_SECONDS = 15, PING_SECONDS = 5, LAST_CHANCE_SECONDS = 1 };

/* Empty at the end. */
static word take_word(word *rest) {
    return rest->chars ? take_part(rest, ' ') : (word){"", 0};
}

static bool has_our_version(word greeting, text *error) {
    word first = take_part(&(word){greeting.chars, greeting.length}, ';');
    if (!word_is(take_word(&first), "ferry")) {
        text_append(error, "must begin with its greeting, 'ferry " PROTOCOL_VERSION
                           "; device NAME', but printed ");
        append_quoted(error, greeting);
        text_append(error, "; other text belongs on standard error");
        return false;
    }
    word version = first.chars ? take_part(&first, ';') : (word){"", 0};
    if (!word_is(version, PROTOCOL_VERSION)) {
        text_append(error, "speaks version ");
        append_quoted(error, version);
        text_append(error, " of the protocol, and this ferry speaks version " PROTOCOL_VERSION);
    }
    return error->length == 0;
}

/* A program that holds its output back gives it up when its input ends. */
static bool hears(conversation *c, int seconds, const char *what, text *error) {
    hearing heard = conversation_wait(c, seconds);
    if (heard == HEARD_FAILURE) {
        text_append(error, "%s before its %s", c->failure.chars, what);
    } else if (heard == HEARD_NOTHING) {
        text_append(error, "gave no %s in %d seconds", what, seconds);
        bool unfinished = c->received != 0;
        program_close_input(c->program);
        bool held_back = conversation_wait(c, LAST_CHANCE_SECONDS) == HEARD_LINE;
        text_append(error, "%s",
                    held_back                        ? FLUSH_ADVICE
                    : unfinished || c->received != 0 ? "; it must end each line with a newline"
                                                     : "");
    }
    return heard == HEARD_LINE;
}

static bool takes_greeting(conversation *c, text *greeting, text *error) {
    if (!hears(c, GREETING_SECONDS, "greeting", error) || !has_our_version(c->line, error)) {
        return false;
    }
    size_t length = (size_t)c->line.length;
    if (greeting->length == 0) {
        text_add(greeting, c->line.chars, length);
    } else if (greeting->length != length || memcmp(greeting->chars, c->line.chars, length) != 0) {
        text_append(error, "gave another greeting when it was started again");
    }
    return error->length == 0;
}

static bool has_no_surplus(const conversation *c, text *error) {
    if (c->surplus.length != 0) {
        text_append(error, "printed ");
        append_quoted(error, take_part(&(word){c->surplus.chars, c->surplus.length}, '\n'));
        text_append(error, " unasked; the greeting is one line, and other text belongs on "
                           "standard error");
    }
    return c->surplus.length == 0;
}

/* Shows up front, and once, what would otherwise spoil every case. */
static bool answers_pings(conversation *c, text *error) {
    conversation_say(c, PINGS "\n", sizeof PINGS);
    if (!hears(c, PING_SECONDS, "answer to '" PINGS "'", error)) {
        return false;
    }
    word rest = c->line;
    answer unused = ANSWER_OK;
    bool good = answer_parse(take_part(&rest, ';'), CALL_PING, 0, &unused) && rest.chars &&
                answer_parse(take_part(&rest, ';'), CALL_PING, 0, &unused) && !rest.chars;
    if (!good) {
        text_append(error, "must answer '" PINGS "' with the one line 'ok;ok', but printed ");
        append_quoted(error, c->line);
    }
    return good;
}

conversation *greeting_exchange(const char *command, heartbeat *beat, text *greeting, text *error) {
    conversation *c = conversation_start(command, beat, error);
    if (c && !(takes_greeting(c, greeting, error) && has_no_surplus(c, error) &&
               answers_pings(c, error) && has_no_surplus(c, error))) {
        conversation_end(c, 0);
        return NULL;
    }
    return c;
}

typedef struct parser {
    const ferry_plugin *known;
    const remote_device *calls;
    offer *offered;
    offered_device *latest; /* or NULL */
    text *error;
} parser;

static void complain(parser *p, word said, const char *complaint) {
    if (p->error->length == 0) {
        text_append(p->error, "has ");
        append_quoted(p->error, said);
        text_append(p->error, " in its greeting, %s", complaint);
    }
}

/* The word is in the offer's own copy, and what follows it has been passed. */
static const char *kept(word name) {
    ((char *)name.chars)[name.length] = '\0';
    return name.chars;
}

/* Adds a name to the end of a list of things that begin with one. */
static void add_name(parser *p, word name, void *items, size_t stride, uint32_t *count,
                     uint32_t most) {
    if (*count == most) {
        complain(p, name, "which is one name too many");
    } else if (names_find_word((name_list){items, stride, *count}, name) >= 0) {
        complain(p, name, "for the second time");
    } else {
        const char *chars = kept(name);
        memcpy((char *)items + stride * (*count)++, &chars, sizeof chars);
    }
}

static void parse_device(parser *p, word name) {
    const ferry_device *own = name.length ? plugin_device(p->known, kept(name)) : NULL;
    ferry_plugin *plugin = &p->offered->plugin;
    if (!own) {
        complain(p, name, "where a device is one of:");
        for (uint32_t i = 0; i < p->known->device_count; i++) {
            text_append(p->error, "%s %s", i ? "," : "", p->known->devices[i]->name);
        }
        return;
    }
    if (plugin_device(plugin, own->name)) {
        complain(p, name, "for the second time");
        return;
    }
    p->latest = &p->offered->devices[plugin->device_count];
    p->latest->remote = *p->calls;
    ferry_device *device = &p->latest->remote.device;
    device->name = own->name;
    device->options = p->latest->options;
    device->inputs = p->latest->inputs;
    device->outputs = p->latest->outputs;
    device->advance = NULL;
    device->reset = NULL;
    device->save = NULL;
    device->load = NULL;
    p->offered->list[plugin->device_count++] = device;
}

static void parse_call(parser *p, word name) {
    ferry_device *device = &p->latest->remote.device;
    if (word_is(name, "advance")) {
        device->advance = p->calls->device.advance;
    } else if (word_is(name, "reset")) {
        device->reset = p->calls->device.reset;
    } else if (word_is(name, "reload")) {
        device->save = p->calls->device.save;
        device->load = p->calls->device.load;
    } else {
        complain(p, name, "where a call to offer is one of: advance, reset, reload");
    }
}

/* `place` counts the names after the keyword. */
static void parse_name(parser *p, word keyword, word name, int place) {
    offered_device *d = p->latest;
    ferry_device *device = &d->remote.device;
    if (word_is(keyword, "calls")) {
        parse_call(p, name);
    } else if (word_is(keyword, "inputs")) {
        add_name(p, name, d->inputs, sizeof d->inputs[0], &device->input_count, TRACE_MAX_SIGNALS);
    } else if (word_is(keyword, "outputs")) {
        add_name(p, name, d->outputs, sizeof d->outputs[0], &device->output_count,
                 TRACE_MAX_SIGNALS);
    } else if (word_is(keyword, "device")) {
        complain(p, name, "where a semicolon should follow the device");
    } else if (place == 0) {
        add_name(p, name, d->options, sizeof d->options[0], &device->option_count,
                 TRACE_MAX_OPTIONS);
    } else {
        uint32_t last = device->option_count - 1;
        d->options[last].choices = d->choices[last];
        add_name(p, name, d->choices[last], sizeof d->choices[0][0], &d->options[last].choice_count,
                 GREETING_MAX_CHOICES);
    }
}

static void parse_part(parser *p, word part) {
    word keyword = take_word(&part);
    if (word_is(keyword, "device")) {
        parse_device(p, take_word(&part));
    } else if (!word_is(keyword, "calls") && !word_is(keyword, "inputs") &&
               !word_is(keyword, "outputs") && !word_is(keyword, "option")) {
        complain(p, keyword, "where a part starts with device, option, inputs, outputs or calls");
    } else if (!p->latest) {
        complain(p, keyword, "before any device");
    }
    for (int place = 0; part.chars && p->latest && p->error->length == 0; place++) {
        parse_name(p, keyword, take_word(&part), place);
    }
}

bool greeting_parse(word greeting, const ferry_plugin *known, const remote_device *calls,
                    offer *offered, text *error) {
    parser p = {known, calls, offered, NULL, error};
    offered->plugin =
        (ferry_plugin){FERRY_INTERFACE_VERSION, "program", PROTOCOL_VERSION, offered->list, 0};
    for (int at = 0; at < greeting.length; at++) {
        if (greeting.chars[at] < ' ' || greeting.chars[at] > '~') {
            complain(&p, (word){&greeting.chars[at], 1}, "which takes only printable ASCII");
        }
    }
    text_add(&offered->names, greeting.chars, (size_t)greeting.length);
    word rest = {offered->names.chars, greeting.length};
    take_part(&rest, ';');
    while (rest.chars && error->length == 0) {
        word part = take_part(&rest, ';');
        if (part.length != 0) {
            parse_part(&p, part);
        }
    }
    if (error->length == 0 && !p.latest) {
        text_append(error, "names no device in its greeting");
    }
    return error->length == 0;
}
