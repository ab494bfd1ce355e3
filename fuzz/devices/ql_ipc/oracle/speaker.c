/* Services for hosts: the log of the speaker's edges, and the two ways to take it. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

enum { OLDEST_SAMPLE_AGE = 65536, FULL_SCALE = 16384, FIRST_ITEM = 4 };

/* QL-42 */
void ql_speaker_drive(ql_model *ql, bool level) {
    ql_speaker *speaker = &ql->speaker;
    if (level != speaker->level) {
        speaker->level = level;
        speaker->log[speaker->edges_logged++ % QL_EDGE_LOG_SIZE] = (ql_edge){ql->now, level};
    }
}

static uint64_t oldest_edge(const ql_speaker *speaker) {
    return speaker->edges_logged < QL_EDGE_LOG_SIZE ? 0 : speaker->edges_logged - QL_EDGE_LOG_SIZE;
}

static ql_edge edge_numbered(const ql_speaker *speaker, uint64_t number) {
    return speaker->log[number % QL_EDGE_LOG_SIZE];
}

static void store_big_endian(ql_model *ql, uint32_t offset, uint32_t size, uint64_t value) {
    for (uint32_t i = 0; i < size; i++) {
        ql->memory[offset + i] = (uint8_t)(value >> (8 * (size - 1 - i)));
    }
}

void ql_take_edges(ql_model *ql, uint32_t most) {
    ql_speaker *speaker = &ql->speaker;
    if (speaker->next_to_take < oldest_edge(speaker)) {
        speaker->next_to_take = oldest_edge(speaker);
    }
    uint32_t taken = 0;
    for (; taken < most && speaker->next_to_take < speaker->edges_logged; taken++) {
        const ql_edge edge = edge_numbered(speaker, speaker->next_to_take++);
        store_big_endian(ql, FIRST_ITEM + 8 * taken, 8, edge.cycle | (uint64_t)edge.level << 63);
    }
    store_big_endian(ql, 0, 4, taken);
    oracle_apply(&ql->notes, QL_42, AUDIO_MEMORY, 0);
}

/* QL-43's h. The search of the log goes on from edge `*next`, as samples come in order. */
static uint32_t count_high_cycles(const ql_speaker *speaker, uint64_t *next, ferry_time from,
                                  ferry_time end) {
    uint32_t high = 0;
    for (; *next < speaker->edges_logged; ++*next) {
        const ql_edge edge = edge_numbered(speaker, *next);
        if (edge.cycle > from) {
            const ferry_time until = ql_earlier(edge.cycle, end);
            high += edge.level ? 0 : (uint32_t)(until - from); /* high before a falling edge */
            from = until;
        }
        if (from == end) {
            return high;
        }
    }
    return high + (speaker->level ? (uint32_t)(end - from) : 0);
}

/* QL-43 */
void ql_take_samples(ql_model *ql, uint32_t rate, uint32_t most) {
    ql_speaker *speaker = &ql->speaker;
    if (speaker->sample_clock + OLDEST_SAMPLE_AGE < ql->now) {
        speaker->sample_clock = ql->now - OLDEST_SAMPLE_AGE;
    }
    uint64_t next_edge = oldest_edge(speaker);
    uint32_t taken = 0;
    for (; taken < most; taken++) {
        const uint32_t dividend = speaker->sample_remainder + 2200000;
        const uint32_t cycles = dividend / (3 * rate);
        const ferry_time end = speaker->sample_clock + cycles;
        if (end > ql->now) {
            break;
        }
        const uint32_t high = count_high_cycles(speaker, &next_edge, speaker->sample_clock, end);
        store_big_endian(ql, FIRST_ITEM + 2 * taken, 2, FULL_SCALE * high / cycles);
        speaker->sample_clock = end;
        speaker->sample_remainder = dividend % (3 * rate);
    }
    store_big_endian(ql, 0, 4, taken);
    oracle_apply(&ql->notes, QL_43, AUDIO_MEMORY, 0);
}

uint32_t ql_audio_word(const ql_model *ql, uint32_t offset) {
    uint32_t word = 0;
    for (uint32_t i = 0; i < 4 && offset <= QL_MEMORY_SIZE - 4; i++) {
        word = word * 256 + ql->memory[offset + i];
    }
    return word;
}
