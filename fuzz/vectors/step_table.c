#include "fuzz/vectors/step_table.h"

#include "fuzz/vectors/hash.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A routine makes a test harder to read, so it has to earn its place. */
enum { LEAST_BYTES_SAVED = 500, LEAST_STEPS = 3, CALL_BYTES = 40 };

/* A step, or a pair of entries that stands for the steps of both. */
typedef struct step_entry {
    char *json; /* NULL for a pair */
    uint32_t left;
    uint32_t right;
    uint64_t hash;
    uint64_t bytes; /* these two are with every pair spelt out */
    uint64_t steps;
    uint64_t uses;
    bool is_routine;
    uint32_t call; /* the step that stands for a routine */
} step_entry;

void step_list_add(step_list *list, uint32_t step) {
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 16;
        list->steps = reallocate(list->steps, list->capacity * sizeof *list->steps);
    }
    list->steps[list->count++] = step;
}

static bool are_alike(const step_entry *a, const step_entry *b) {
    if (a->json && b->json) {
        return strcmp(a->json, b->json) == 0;
    }
    return !a->json && !b->json && a->left == b->left && a->right == b->right;
}

static uint32_t *slot_for(const step_table *table, const step_entry *wanted) {
    uint32_t at = hash_fold(wanted->hash, table->slot_bits);
    while (table->slots[at] != 0 && !are_alike(&table->entries[table->slots[at] - 1], wanted)) {
        at = (at + 1) & ((UINT32_C(1) << table->slot_bits) - 1);
    }
    return &table->slots[at];
}

/* Doubles the room, which is for half as many entries as there are slots. */
static void grow(step_table *table) {
    table->slot_bits = table->slot_bits ? table->slot_bits + 1 : 10;
    size_t slots = (size_t)1 << table->slot_bits;
    table->entries = reallocate(table->entries, slots / 2 * sizeof *table->entries);
    free(table->slots);
    table->slots = allocate(slots * sizeof *table->slots);
    for (uint32_t i = 0; i < table->count; i++) {
        *slot_for(table, &table->entries[i]) = i + 1;
    }
}

static uint32_t entry_number(step_table *table, step_entry wanted) {
    if (!table->slots || table->count == UINT32_C(1) << (table->slot_bits - 1)) {
        grow(table);
    }
    uint32_t *slot = slot_for(table, &wanted);
    if (*slot == 0) {
        wanted.json = wanted.json ? copy_of(wanted.json, (size_t)wanted.bytes) : NULL;
        table->entries[table->count++] = wanted;
        *slot = table->count;
    }
    return *slot - 1;
}

uint32_t step_number(step_table *table, const char *json) {
    step_entry step = {
        .json = (char *)json, .hash = HASH_START, .bytes = strlen(json) + 1, .steps = 1};
    for (; *json != '\0'; json++) {
        step.hash = hash_byte(step.hash, (uint8_t)*json);
    }
    return entry_number(table, step);
}

static uint32_t pair_number(step_table *table, uint32_t left, uint32_t right) {
    const step_entry *entries = table->entries;
    return entry_number(table, (step_entry){.left = left,
                                            .right = right,
                                            .hash = (uint64_t)left << 40 ^ right,
                                            .bytes = entries[left].bytes + entries[right].bytes,
                                            .steps = entries[left].steps + entries[right].steps});
}

uint32_t step_call(step_table *table, const char *name, const step_list *steps) {
    text call = {0};
    text_append(&call, "{\"op\":\"call\",\"routine\":\"%s\"}", name);
    uint32_t known = table->count;
    uint32_t number = step_number(table, call.chars);
    if (number == known) {
        text_append(&table->routines, "%s\n\"%s\":", table->routines.length ? "," : "", name);
        steps_print(&table->routines, table, steps);
    }
    text_free(&call);
    return number;
}

/* Joins the neighbours that are seen together at least `least` times. False if there are none. */
static bool join_pairs(step_table *table, step_list *lists, size_t list_count, uint64_t least) {
    for (uint32_t i = 0; i < table->count; i++) {
        table->entries[i].uses = 0;
    }
    for (step_list *list = lists; list < lists + list_count; list++) {
        for (size_t i = 1; i < list->count; i++) {
            uint32_t pair = pair_number(table, list->steps[i - 1], list->steps[i]);
            table->entries[pair].uses++;
        }
    }
    bool joined = false;
    for (step_list *list = lists; list < lists + list_count; list++) {
        size_t kept = 0;
        for (size_t i = 0; i < list->count; i++) {
            uint32_t step = list->steps[i];
            uint32_t pair =
                i + 1 < list->count ? pair_number(table, step, list->steps[i + 1]) : step;
            bool joins = pair != step && table->entries[pair].uses >= least;
            list->steps[kept++] = joins ? pair : step;
            i += joins;
            joined |= joins;
        }
        list->count = kept;
    }
    return joined;
}

/* A pair is newer than its halves, so all its uses are known when it is reached. */
static void choose_routines(step_table *table, const step_list *lists, size_t list_count) {
    for (uint32_t i = 0; i < table->count; i++) {
        table->entries[i].uses = 0;
    }
    for (const step_list *list = lists; list < lists + list_count; list++) {
        for (size_t i = 0; i < list->count; i++) {
            table->entries[list->steps[i]].uses++;
        }
    }
    for (uint32_t i = table->count; i-- != 0;) {
        step_entry *e = &table->entries[i];
        if (!e->json && e->uses != 0) {
            e->is_routine = e->steps >= LEAST_STEPS &&
                            (e->uses - 1) * e->bytes >= e->uses * CALL_BYTES + LEAST_BYTES_SAVED;
            table->entries[e->left].uses += e->is_routine ? 1 : e->uses;
            table->entries[e->right].uses += e->is_routine ? 1 : e->uses;
        }
    }
}

static void spell_out(const step_table *table, uint32_t entry, step_list *out) {
    const step_entry *e = &table->entries[entry];
    if (e->json || e->is_routine) {
        step_list_add(out, e->json ? entry : e->call);
    } else {
        spell_out(table, e->left, out);
        spell_out(table, e->right, out);
    }
}

static void define_routines(step_table *table) {
    step_list body = {0};
    unsigned defined = 0;
    for (uint32_t i = 0; i < table->count; i++) {
        if (table->entries[i].is_routine) {
            char name[32];
            snprintf(name, sizeof name, "shared %u", ++defined);
            body.count = 0;
            spell_out(table, table->entries[i].left, &body);
            spell_out(table, table->entries[i].right, &body);
            uint32_t call = step_call(table, name, &body);
            table->entries[i].call = call;
        }
    }
    free(body.steps);
}

void steps_share(step_table *table, step_list *lists, size_t list_count) {
    for (uint64_t least = 4096; least >= 2; least /= 2) {
        while (join_pairs(table, lists, list_count, least)) {
        }
    }
    choose_routines(table, lists, list_count);
    define_routines(table);
    for (step_list *list = lists; list < lists + list_count; list++) {
        step_list spelt = {0};
        for (size_t i = 0; i < list->count; i++) {
            spell_out(table, list->steps[i], &spelt);
        }
        free(list->steps);
        *list = spelt;
    }
}

void steps_print(text *out, const step_table *table, const step_list *list) {
    text_append(out, "[");
    for (size_t at = 0, times = 0; at < list->count; at += times) {
        const char *json = table->entries[list->steps[at]].json;
        for (times = 1; at + times < list->count && list->steps[at + times] == list->steps[at];) {
            times++;
        }
        text_append(out, "%s\n", at ? "," : "");
        if (times > 2) {
            text_append(out, "{\"op\":\"repeat\",\"times\":%u,\"steps\":[%s]}", (unsigned)times,
                        json);
        } else {
            times = 1;
            text_add(out, json, strlen(json));
        }
    }
    text_append(out, "]");
}

void step_table_free(step_table *table) {
    for (uint32_t i = 0; i < table->count; i++) {
        free(table->entries[i].json);
    }
    free(table->entries);
    free(table->slots);
    text_free(&table->routines);
    *table = (step_table){0};
}
