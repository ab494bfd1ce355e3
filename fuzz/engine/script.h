/* How a device teaches the mutator its protocol.
 *
 * The mutator can already make any single operation from the device's description. A profile adds
 * moves: short scripts, such as a handshake, that chance would not find. Moves run only while
 * mutating. What they make is stored as plain operations, so changing a profile never changes the
 * meaning of a corpus. Options and signals go by name; one that the device under test lacks is
 * skipped when the sequence runs. */
#ifndef FERRY_FUZZ_ENGINE_SCRIPT_H
#define FERRY_FUZZ_ENGINE_SCRIPT_H

#include "fuzz/engine/timing.h"
#include "fuzz/trace/pattern.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct script script;
typedef void (*script_move)(script *s);

typedef struct fuzz_profile {
    /* Starts a new sequence: picks options, and may bring the device up. NULL picks among the
     * choices. */
    script_move begin;
    const script_move *moves;
    uint32_t move_count;
    /* Each repeats a little work with script_block(s, script_many(s)), to take a counter past 2^16.
     * They are slow, so one ends only about one new sequence in two thousand. */
    const script_move *long_runs;
    uint32_t long_run_count;
    const timing_profile *timing; /* NULL if everything happens at once */
    /* Disputed rules that only define one of ferry's inputs, with spaces between them. Using that
     * input is not blamed on them. */
    const char *service_rules;
    /* For a device that has gained options or choices since its first release: how many choices
     * each option had then, or 0 if it takes a number or data. Stored inputs rely on it. */
    const uint8_t *first_choice_counts;
    uint32_t first_option_count;
} fuzz_profile;

/* Seeded chance. */
uint32_t script_below(script *s, uint32_t bound);
bool script_chance(script *s, uint32_t percent);
/* Any 32 bits, leaning to edge cases. */
uint32_t script_word(script *s);
uint32_t script_pick(script *s, const uint32_t *values, uint32_t count);
#define SCRIPT_PICK(s, ...)                                                                        \
    script_pick(s, (const uint32_t[]){__VA_ARGS__}, FERRY_COUNT(((const uint32_t[]){__VA_ARGS__})))

/* Options hold for the whole sequence. `number` is a number or the index of a choice. */
void script_option(script *s, const char *option, uint32_t number);
/* Generated data. Above 2 MiB use PATTERN_SPARSE, which is quick to make. */
void script_data(script *s, const char *option, trace_pattern pattern, uint32_t size);
/* Lays a patch over the data that the option already has. */
void script_patch(script *s, const char *option, pattern_patch patch);
/* What the sequence being changed has for an option; for data, its size, its pattern and any byte.
 */
uint32_t script_setting(const script *s, const char *option);
trace_pattern script_setting_pattern(const script *s, const char *option);
uint8_t script_data_byte(const script *s, const char *option, uint32_t offset);

void script_write(script *s, uint32_t port, uint32_t width, uint32_t address, uint32_t value);
void script_read(script *s, uint32_t port, uint32_t width, uint32_t address);
/* Polls a register that reading does not change, from event to event, giving up after a while. */
void script_until(script *s, uint32_t port, uint32_t width, uint32_t address, uint32_t value,
                  uint32_t mask);
/* At most one emulated second. */
void script_wait(script *s, uint32_t cycles);
/* Up to 100 seconds, for a rule that slow. It works once in a sequence, and on ferry's own devices
 * alone, since another may tick every cycle. */
void script_wait_long(script *s, uint32_t seconds);
/* Waits until a little before the clock passes 2^31, 2^32 or another power of two. It does nothing
 * while the oracle has a next event, and on a plugin that is too slow for it. */
void script_jump(script *s);
/* Waits until the oracle's next event, or with `early` until one cycle before it. */
void script_wait_event(script *s, bool early);
/* Drives an input with `count` values, at most 255. Those after the third are made from these. */
void script_set(script *s, const char *input, uint32_t count, uint32_t first, uint32_t second,
                uint32_t third);
/* Only for a memory output: the others are compared after every step. */
void script_get(script *s, const char *output, uint32_t offset);
/* On a bit-serial link: the low `count` nibbles, at most 8, highest first. */
void script_send(script *s, uint32_t nibbles, uint32_t count);
void script_recv(script *s, uint32_t count);
void script_reset(script *s);
/* Saves, and goes on in a fresh device that has loaded the state. */
void script_reload(script *s);
/* What follows runs `rounds` times, up to the next call. So script_block(s, 1) ends a block. */
void script_block(script *s, uint32_t rounds);
/* A few more than 2^16. */
uint32_t script_many(script *s);
/* Makes the last operation happen `times` times, at most 256. A read or write waits `pause` cycles
 * before each, and a repeated write of 32 bits counts its value up, so that order shows. */
void script_repeat(script *s, uint32_t times, uint32_t pause);

#ifdef __cplusplus
}
#endif

#endif
