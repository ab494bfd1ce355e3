#include "fuzz/vectors/steps.h"

#include "fuzz/trace/description.h"
#include "fuzz/trace/link.h"
#include "fuzz/vectors/json.h"

#include <inttypes.h>
#include <stdlib.h>

/* With room for `until`, a runner's clock stays exact in a double. */
#define MOST_CYCLES (UINT64_C(1) << 52)

const char *steps_obstacle(const program *p) {
    uint64_t left = MOST_CYCLES;
    uint64_t rounds = 1;
    for (size_t i = 0, block_end = 0; i < p->count; i++) {
        const program_line *line = &p->lines[i];
        const statement *s = &line->statement;
        block_end = line->rounds ? i + line->block_size : block_end;
        rounds = line->rounds ? line->rounds : i < block_end ? rounds : 1;
        if (s->kind == STATEMENT_REWIND) {
            return "a vector's clock cannot step back";
        }
        if (s->times != 0 && s->cycles > left / (rounds * s->times)) {
            return "a vector's clock is limited to 2^52 cycles";
        }
        left -= s->cycles * rounds * s->times;
    }
    return NULL;
}

static void add_condition(text *json, const char *name, const trace_case *options,
                          const statement *s) {
    uint32_t mask = s->mask;
    if (s->kind != STATEMENT_GET) {
        mask &= owned_bits(options, s->address, s->width);
    }
    if (s->expects && mask != 0) {
        text_append(json, ",\"%s\":{\"value\":%" PRIu32 ",\"mask\":%" PRIu32 "%s}", name,
                    s->value & mask, mask, s->unequal ? ",\"unequal\":true" : "");
    }
}

static void begin_access(text *json, const char *op, const statement *s) {
    text_append(json,
                "{\"op\":\"%s\",\"port\":%" PRIu32 ",\"width\":%" PRIu32 ",\"address\":%" PRIu32,
                op, s->port, s->width, align_to_width(s->address, s->width));
}

/* Appends the step that does the statement once, without its closing brace. */
static void begin_step(text *json, const trace_case *options, const statement *s) {
    const ferry_device *device = options->device;
    switch (s->kind) {
    case STATEMENT_WRITE:
        begin_access(json, "write", s);
        text_append(json, ",\"value\":%" PRIu32, s->value);
        break;
    case STATEMENT_READ:
    case STATEMENT_UNTIL:
        begin_access(json, "read", s);
        add_condition(json, s->kind == STATEMENT_UNTIL ? "until" : "expect", options, s);
        break;
    case STATEMENT_GET:
        json_add_string(json, "{\"op\":\"get\",\"output\":", device->outputs[s->signal].name);
        if (device->outputs[s->signal].kind == FERRY_OUTPUT_MEMORY) {
            text_append(json, ",\"offset\":%" PRIu32, s->address);
        }
        add_condition(json, s->polls ? "until" : "expect", options, s);
        break;
    case STATEMENT_SET:
        json_add_string(json, "{\"op\":\"set\",\"input\":", device->inputs[s->signal].name);
        text_append(json, ",\"values\":[");
        for (uint32_t i = 0; i < s->value_count; i++) {
            text_append(json, "%s%" PRIu32, i ? "," : "", s->values[i]);
        }
        text_append(json, "]");
        break;
    case STATEMENT_WAIT:
    case STATEMENT_DUE:
        text_append(json, "{\"op\":\"%s\",\"cycles\":%" PRIu64,
                    s->kind == STATEMENT_WAIT ? "wait" : "due", s->cycles);
        break;
    default: text_append(json, "{\"op\":\"%s\"", s->kind == STATEMENT_RESET ? "reset" : "reload");
    }
}

static void end_step(step_table *table, text *json, step_list *out) {
    text_append(json, "}");
    step_list_add(out, step_number(table, json->chars));
    text_free(json);
}

/* A routine for one nibble. The poll that finds the link free also gives the bit received. */
static uint32_t nibble_call(step_table *table, const trace_case *options, bool receiving,
                            uint32_t nibble, uint32_t mask) {
    step_list steps = {0};
    text json = {0};
    link_nibble n = link_begin(options, receiving, nibble);
    while (link_next_bit(&n)) {
        begin_step(&json, options, &n.write);
        end_step(table, &json, &steps);
        statement data = n.poll;
        data.mask = mask & n.bit ? n.link->data_bit : 0;
        data.value = nibble & n.bit ? n.link->data_bit : 0;
        begin_step(&json, options, &n.poll);
        add_condition(&json, "expect", options, &data);
        end_step(table, &json, &steps);
    }
    text name = {0};
    text_append(&name, "%s %" PRIX32, receiving ? "recv" : "send",
                receiving ? nibble & mask : nibble);
    if (receiving && mask != 0xF) {
        text_append(&name, "/%" PRIX32, mask);
    }
    text_append(&name, " at %" PRIX32, n.write.address);
    uint32_t call = step_call(table, name.chars, &steps);
    text_free(&name);
    free(steps.steps);
    return call;
}

static void add_once(step_table *table, const trace_case *options, const statement *s,
                     step_list *out) {
    bool receiving = s->kind == STATEMENT_RECV;
    if (receiving || s->kind == STATEMENT_SEND) {
        for (uint32_t i = 0; i < s->value_count; i++) {
            uint32_t mask = !receiving ? 0 : s->masks ? s->masks[i] : 0xF;
            step_list_add(out, nibble_call(table, options, receiving, s->values[i], mask));
        }
    } else if (!s->stray) {
        text json = {0};
        begin_step(&json, options, s);
        end_step(table, &json, out);
    }
}

/* Frees `body`. */
static void add_repeat(step_table *table, uint32_t times, step_list *body, step_list *out) {
    text json = {0};
    text_append(&json, "{\"op\":\"repeat\",\"times\":%" PRIu32 ",\"steps\":", times);
    steps_print(&json, table, body);
    end_step(table, &json, out);
    free(body->steps);
}

static void add_statement(step_table *table, const trace_case *options, const statement *s,
                          step_list *out) {
    step_list body = {0};
    add_once(table, options, s, s->times == 1 ? out : &body);
    if (s->times != 1) {
        add_repeat(table, s->times, &body, out);
    }
}

void steps_of_program(step_table *table, const program *p, step_list *out) {
    for (size_t at = 0; at < p->count;) {
        const program_line *first = &p->lines[at];
        step_list body = {0};
        for (size_t end = at + (first->rounds ? first->block_size : 1); at < end; at++) {
            add_statement(table, &p->options, &p->lines[at].statement, first->rounds ? &body : out);
        }
        if (first->rounds) {
            add_repeat(table, first->rounds, &body, out);
        }
    }
}
