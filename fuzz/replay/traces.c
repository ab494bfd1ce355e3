#include "fuzz/replay/traces.h"

#include "fuzz/engine/playback.h"
#include "fuzz/replay/ensemble.h"
#include "fuzz/replay/inputs.h"
#include "fuzz/trace/description.h"
#include "plugin/common/tests/check.h"

/* How much of a fuzzer's trace is played. */
enum { MAX_TIMES = 40, MAX_ROUNDS = 3, MAX_BYTES = 1 << 18, MAX_MICROSECONDS = 200000 };

static play_result play_on_ensemble(playback *p, const trace_case *current, const statement *s) {
    if (s->kind != STATEMENT_DEVICE) {
        return player_play(&p->player, s);
    }
    return player_start(&p->player, current, PLAY_OWN, ensemble_of(current->device, NULL), NULL);
}

static void note_rules(void *rules, player *p, const statement *access, uint32_t value) {
    (void)access;
    (void)value;
    const oracle_notes *notes = p->oracle->notes(p->instance.self);
    rule_set_add_all(rules, &notes->cited);
    rule_set_add_claims(rules, notes);
}

static play_result play_on_oracle(playback *p, const trace_case *current, const statement *s) {
    if (s->kind == STATEMENT_DEVICE) {
        const oracle *o = subject_of(current->device)->oracle;
        return player_start(&p->player, current, PLAY_ORACLE, o->device, o);
    }
    play_result result = player_play(&p->player, s);
    note_rules(p->player.watch_context, &p->player, NULL, 0);
    return result;
}

static void must_pass(playback *p, FILE *file, const char *path) {
    p->devices = ferry_plugin_entry();
    if (!playback_file(p, file, path)) {
        check_fail("line %u: %s", (unsigned)p->line, p->error);
    }
    player_free(&p->player);
}

void replay_trace(FILE *file, const char *path) {
    must_pass(&(playback){.play = play_on_ensemble}, file, path);
}

void replay_trace_on_oracle(FILE *file, const char *path, oracle_rule_set *rules) {
    playback p = {.play = play_on_oracle, .player = {.watch = note_rules, .watch_context = rules}};
    must_pass(&p, file, path);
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

static play_result play_a_little(playback *p, const trace_case *current, const statement *whole) {
    bool *playing = p->context;
    statement s = *whole;
    CHECK(s.times <= TRACE_MAX_REPEAT && s.value_count <= TRACE_MAX_VALUES);
    uint64_t most_cycles = cycles_in(current->device, MAX_MICROSECONDS);
    *playing = s.kind == STATEMENT_DEVICE ? is_small_and_self_contained(current)
                                          : *playing && p->player.now <= most_cycles;
    s.times = s.times < MAX_TIMES ? s.times : MAX_TIMES;
    s.cycles = s.cycles < most_cycles ? s.cycles : most_cycles;
    if (*playing && play_on_ensemble(p, current, &s) == PLAY_REFUSED) {
        CHECK(p->player.error.length != 0);
        *playing = false;
    }
    return PLAY_AGREES;
}

void replay_trace_input(FILE *file) {
    bool playing = false;
    playback p = {.devices = ferry_plugin_entry(),
                  .play = play_a_little,
                  .context = &playing,
                  .most_rounds = MAX_ROUNDS};
    bool reached_end = playback_file(&p, file, "input");
    CHECK(p.line != 0 && (!reached_end || feof(file)));
    player_free(&p.player);
}
