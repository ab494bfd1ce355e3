/* Saved states. Only what is in use is kept, so equal devices save equal bytes. */
#include "plugin/common/state.h"
#include "plugin/ql_ipc/parts.h"

/* The longest wait of anything but a sound's next round. */
#define QL_LONGEST_WAIT QL_HALT_CYCLES

/* A time after `now` is kept as its distance, and FERRY_NEVER as 0. */
static void ql_state_due(state_codec *codec, ferry_time now, ferry_time *due) {
    uint64_t wait =
        ferry_state_number(codec, 4, *due == FERRY_NEVER ? 0 : *due - now, QL_LONGEST_WAIT);
    *due = wait == 0 ? FERRY_NEVER : now + wait;
}

static void ql_state_entries(state_codec *codec, uint16_t *entries, uint8_t *count,
                             uint32_t capacity, uint16_t bits) {
    state_u8(codec, count, (uint8_t)capacity);
    for (uint32_t i = 0; i < *count; i++) {
        state_bits16(codec, &entries[i], bits);
    }
}

static void ql_link_fields(state_codec *codec, ferry_ql_ipc *ipc) {
    struct ferry_ql_ipc_link *link = &ipc->link;
    ql_state_due(codec, ipc->now, &link->due);
    state_bool(codec, &link->bit);
    state_bool(codec, &link->wire_high);
    link->status = (uint8_t)ferry_state_bits(codec, 1, link->status,
                                             FERRY_QL_IPC_STATUS_BUSY | FERRY_QL_IPC_STATUS_DATA);
}

static void ql_processor_fields(state_codec *codec, ferry_ql_ipc *ipc) {
    struct ferry_ql_ipc_processor *processor = &ipc->processor;
    ql_state_due(codec, ipc->now, &processor->due);
    state_u16(codec, &processor->random, UINT16_MAX);
    state_u8(codec, &processor->phase, QL_HALTED);
    processor->ipl =
        (uint8_t)(ferry_state_bits(codec, 1, processor->ipl & QL_IPL_LEVEL_2, QL_IPL_LEVEL_2) |
                  (processor->phase == QL_HALTED ? QL_IPL_HALTED : 0));
    ferry_state_require(codec, ipc->link.due == FERRY_NEVER || processor->phase == QL_RUNNING,
                        "the saved state is damaged: a stopped IPC is taking a bit");
    ferry_state_require(codec, processor->due != FERRY_NEVER || processor->phase != QL_HALTED,
                        "the saved state is damaged: a halt has no end");
}

static void ql_command_fields(state_codec *codec, struct ferry_ql_ipc_command *command) {
    state_u16(codec, &command->position, UINT16_MAX);
    state_u16(codec, &command->reply_bits, 8 * sizeof command->reply);
    state_u8(codec, &command->code, 15);
    state_bytes(codec, command->parameters, sizeof command->parameters);
    state_bytes(codec, command->reply, sizeof command->reply);
    ferry_state_require(codec, ferry_ql_command_is_possible(command),
                        "the saved state is damaged: its place in a command is impossible");
}

static void ql_keyboard_fields(state_codec *codec, ferry_ql_ipc *ipc) {
    struct ferry_ql_ipc_keyboard *keyboard = &ipc->keyboard;
    uint16_t entry_bits = ql_key_entry(QL_KEY_BITS, 7);
    state_u64(codec, &keyboard->pressed, UINT64_MAX);
    ferry_ql_matrix_press(ipc, keyboard->pressed);
    state_u64(codec, &keyboard->sample, UINT64_MAX);
    state_u64(codec, &keyboard->debounce.key, UINT64_MAX);
    state_u8(codec, &keyboard->debounce.count, QL_HELD_SCANS);
    state_u8(codec, &keyboard->debounce.modifiers, 7);
    state_bool(codec, &keyboard->debounce.blocked);
    ql_state_entries(codec, keyboard->entries, &keyboard->count, FERRY_COUNT(keyboard->entries),
                     entry_bits | QL_ENTRY_LOST);
    ql_state_entries(codec, ipc->typing.entries, &ipc->typing.count,
                     FERRY_COUNT(ipc->typing.entries), entry_bits);
}

static void ql_sound_fields(state_codec *codec, ferry_ql_ipc *ipc) {
    struct ferry_ql_ipc_sound *sound = &ipc->sound;
    ql_state_due(codec, ipc->now, &sound->due);
    if (!ql_sounding(ipc)) {
        return;
    }
    sound->begins =
        sound->due + ferry_state_number(codec, 4, sound->begins - sound->due, QL_SOUND_OVER_CYCLES);
    state_bytes(codec, sound->parameters, sizeof sound->parameters);
    state_u16(codec, &sound->duration_total, UINT16_MAX);
    state_u16(codec, &sound->interval_total, UINT16_MAX);
    state_u16(codec, &sound->noise, UINT16_MAX);
    state_u8(codec, &sound->pitch, UINT8_MAX);
    state_u8(codec, &sound->random_offset, UINT8_MAX);
    state_u8(codec, &sound->step, 15);
    state_u8(codec, &sound->returns, 14);
    state_bool(codec, &sound->last);
    state_bool(codec, &sound->overdue);
}

/* Edges go newest first, each no later than the one before, so the log is always in order. */
static void ql_speaker_fields(state_codec *codec, ferry_ql_ipc *ipc) {
    struct ferry_ql_ipc_edge_log *speaker = &ipc->speaker;
    state_bool(codec, &speaker->high);
    ferry_state_require(codec, !speaker->high || ql_sounding(ipc),
                        "the saved state is damaged: the speaker is high with no sound");
    state_u64(codec, &speaker->sample_clock, ipc->now);
    state_u32(codec, &speaker->sample_remainder, 3 * FERRY_QL_IPC_SAMPLE_RATE_MAX - 1);
    state_u16(codec, &speaker->logged, FERRY_COUNT(speaker->edges));
    state_u16(codec, &speaker->untaken, speaker->logged);
    ferry_time latest = ipc->now;
    for (uint32_t age = 1; age <= speaker->logged; age++) {
        ferry_time *edge = &speaker->edges[ql_edge_index(speaker, age)];
        state_u64(codec, edge, latest);
        latest = *edge;
    }
}

static void ql_serial_fields(state_codec *codec, ferry_ql_ipc *ipc) {
    struct ferry_ql_ipc_serial *serial = &ipc->serial;
    for (size_t port = 0; port < 2; port++) {
        struct ferry_ql_ipc_receiver *receiver = &serial->ports[port];
        struct ferry_ql_ipc_sender *sender = &ipc->senders[port];
        state_bool(codec, &receiver->open);
        state_bool(codec, &receiver->missed_stop);
        state_u8(codec, &receiver->count, QL_SERIAL_MOST_COUNT);
        state_bytes(codec, receiver->ring, (size_t)ql_min(receiver->count, sizeof receiver->ring));
        state_u16(codec, &sender->count, sizeof sender->bytes);
        state_bytes(codec, sender->bytes, sender->count);
    }
    state_u8(codec, &serial->baud, 7);
    state_u8(codec, &serial->next_turn, 1);
    ql_state_due(codec, ipc->now, &serial->due);
    ferry_state_require(
        codec, serial->due == FERRY_NEVER || ipc->senders[serial->next_turn ^ 1].count != 0,
        "the saved state is damaged: a serial byte has no sender");
}

static void ql_fields(state_codec *codec, void *scratch) {
    ferry_ql_ipc *ipc = scratch;
    state_u64(codec, &ipc->now, INT64_MAX);
    ql_link_fields(codec, ipc);
    ql_processor_fields(codec, ipc);
    ql_command_fields(codec, &ipc->command);
    ql_keyboard_fields(codec, ipc);
    ql_sound_fields(codec, ipc);
    ql_speaker_fields(codec, ipc);
    ql_serial_fields(codec, ipc);
}

static const state_format ql_format = {{'Q', 'I', 'P', 'C'}, 1, ql_fields};

size_t ferry_ql_ipc_save(const ferry_ql_ipc *ipc, uint8_t *state, size_t capacity) {
    ferry_ql_ipc scratch = *ipc;
    return ferry_state_save(&ql_format, &scratch, state, capacity);
}

ferry_error ferry_ql_ipc_load(ferry_ql_ipc *ipc, const uint8_t *state, size_t size) {
    ferry_ql_ipc scratch = *ipc;
    ferry_error error = ferry_state_load(&ql_format, &scratch, state, size);
    if (!error) {
        *ipc = scratch;
        ferry_ql_schedule(ipc);
    }
    return error;
}
