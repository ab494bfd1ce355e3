#include "fuzz/replay/traces.h"

#include "fuzz/engine/player.h"
#include "fuzz/hooks/check.h"
#include "fuzz/replay/ensemble.h"
#include "fuzz/replay/inputs.h"
#include "fuzz/trace/description.h"
#include "fuzz/trace/reader.h"

/* How much of a fuzzer's trace is played. */
enum { MAX_TIMES = 40, MAX_BYTES = 1 << 18, MAX_MICROSECONDS = 200000 };

static play_result play_on_ensemble(player *p, const trace_reader *reader, const statement *s) {
    if (s->kind != STATEMENT_DEVICE) {
        return player_play(p, s);
    }
    return player_start(p, &reader->current, PLAY_OWN, ensemble_of(reader->current.device, NULL),
                        NULL);
}

static void note_rules(void *rules, player *p, const statement *access, uint32_t value) {
    (void)access;
    (void)value;
    const oracle_notes *notes = p->oracle->notes(p->instance.self);
    rule_set_add_all(rules, &notes->cited);
    rule_set_add_claims(rules, notes);
}

static play_result play_on_oracle(player *p, const trace_reader *reader, const statement *s) {
    if (s->kind == STATEMENT_DEVICE) {
        const oracle *o = subject_of(reader->current.device)->oracle;
        return player_start(p, &reader->current, PLAY_ORACLE, o->device, o);
    }
    play_result result = player_play(p, s);
    note_rules(p->watch_context, p, NULL, 0);
    return result;
}

static void play_file(player *p, FILE *file, const char *path,
                      play_result (*play)(player *, const trace_reader *, const statement *)) {
    trace_reader *reader = reader_open(file, path, ferry_plugin_entry(), NULL);
    for (statement s; reader_next(reader, &s);) {
        play_result result = play(p, reader, &s);
        unsigned line = (unsigned)reader->source.number;
        if (result == PLAY_REFUSED) {
            replay_fail("line %u: %s", line, p->error.chars);
        } else if (result == PLAY_DIFFERS) {
            replay_fail("line %u: %s: expected %s, but the %s gives %s", line,
                        p->difference.subject, text_string(&p->difference.in_trace),
                        p->oracle ? "oracle" : "device", text_string(&p->difference.from_device));
        }
    }
    if (reader->error.length != 0) {
        replay_fail("line %u: %s", (unsigned)reader->source.number, reader->error.chars);
    }
    player_free(p);
    reader_close(reader);
}

void replay_trace(FILE *file, const char *path) {
    play_file(&(player){0}, file, path, play_on_ensemble);
}

void replay_trace_on_oracle(FILE *file, const char *path, oracle_rule_set *rules) {
    play_file(&(player){.watch = note_rules, .watch_context = rules}, file, path, play_on_oracle);
}

static bool is_small_and_self_contained(const trace_case *current) {
    const ferry_device *device = current->device;
    ferry_setting numbers[TRACE_MAX_OPTIONS] = {{0}};
    for (uint32_t i = 0; i < device->option_count; i++) {
        const trace_setting *setting = &current->settings[i];
        if (setting->path ||
            (device->options[i].kind == FERRY_OPTION_DATA && setting->number > MAX_BYTES)) {
            return false;
        }
        numbers[i].number = setting->number;
    }
    return !device->memory_size || device->memory_size(numbers) <= MAX_BYTES;
}

void replay_trace_input(FILE *file) {
    trace_reader *reader = reader_open(file, "input", ferry_plugin_entry(), NULL);
    player p = {0};
    bool playing = false;
    for (statement s; reader_next(reader, &s);) {
        REPLAY_CHECK(s.times <= TRACE_MAX_REPEAT && s.value_count <= TRACE_MAX_VALUES);
        uint64_t most_cycles = cycles_in(reader->current.device, MAX_MICROSECONDS);
        playing = s.kind == STATEMENT_DEVICE ? is_small_and_self_contained(&reader->current)
                                             : playing && p.now <= most_cycles;
        s.times = s.times < MAX_TIMES ? s.times : MAX_TIMES;
        s.cycles = s.cycles < most_cycles ? s.cycles : most_cycles;
        if (playing && play_on_ensemble(&p, reader, &s) == PLAY_REFUSED) {
            REPLAY_CHECK(p.error.length != 0);
            playing = false;
        }
    }
    bool reached_end = feof(file) && reader->current.device;
    REPLAY_CHECK(reached_end || (reader->error.length != 0 && reader->source.number != 0));
    player_free(&p);
    reader_close(reader);
}
