/* The speaker's level, the log of its edges, and the two ways in which a host takes them. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

enum { OLDEST_SAMPLE_AGE = 65536, FULL_SCALE = 16384, FIRST_ITEM = 4 };

void ql_speaker_power_on(ql_model *ql) {
    ql_speaker *speaker = &ql->speaker;
    speaker->level = false;
    speaker->edges_logged = speaker->next_to_take = 0;
    speaker->sample_clock = ql->now;
    speaker->sample_remainder = 0;
    speaker->memory_why = QL_42;
}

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

static void store_count(ql_model *ql, uint32_t count, uint32_t why) {
    oracle_cite(&ql->notes, why);
    ql->speaker.memory_why = why;
    store_big_endian(ql, 0, 4, count);
}

/* QL-42 */
void ql_speaker_take_edges(ql_model *ql, uint32_t most) {
    ql_speaker *speaker = &ql->speaker;
    if (speaker->next_to_take < oldest_edge(speaker)) {
        speaker->next_to_take = oldest_edge(speaker);
    }
    uint32_t taken = 0;
    for (; taken < most && speaker->next_to_take < speaker->edges_logged; taken++) {
        const ql_edge edge = edge_numbered(speaker, speaker->next_to_take++);
        store_big_endian(ql, FIRST_ITEM + 8 * taken, 8, edge.cycle | (uint64_t)edge.level << 63);
    }
    store_count(ql, taken, QL_42);
}

/* Reads the log forwards in time. */
typedef struct log_reader {
    const ql_speaker *speaker;
    uint64_t next_edge;
    bool level;
} log_reader;

static log_reader read_from_oldest(const ql_speaker *speaker) {
    const uint64_t oldest = oldest_edge(speaker);
    const bool level = speaker->edges_logged != 0 && !edge_numbered(speaker, oldest).level;
    return (log_reader){speaker, oldest, level};
}

static uint32_t count_high_cycles(log_reader *reader, ferry_time from, ferry_time end) {
    uint32_t high = 0;
    while (from < end) {
        const bool has_edge = reader->next_edge < reader->speaker->edges_logged;
        const ql_edge edge = edge_numbered(reader->speaker, reader->next_edge);
        if (has_edge && edge.cycle <= from) {
            reader->level = edge.level;
            reader->next_edge++;
        } else {
            const ferry_time steady_until = has_edge ? ql_earlier(edge.cycle, end) : end;
            high += reader->level ? (uint32_t)(steady_until - from) : 0;
            from = steady_until;
        }
    }
    return high;
}

/* QL-43 */
void ql_speaker_take_samples(ql_model *ql, uint32_t rate, uint32_t most) {
    ql_speaker *speaker = &ql->speaker;
    if (speaker->sample_clock + OLDEST_SAMPLE_AGE < ql->now) {
        speaker->sample_clock = ql->now - OLDEST_SAMPLE_AGE;
    }
    log_reader reader = read_from_oldest(speaker);
    uint32_t taken = 0;
    for (; taken < most; taken++) {
        const uint32_t dividend = speaker->sample_remainder + 2200000;
        const uint32_t cycles = dividend / (3 * rate);
        const ferry_time end = speaker->sample_clock + cycles;
        if (end > ql->now) {
            break;
        }
        const uint32_t high = count_high_cycles(&reader, speaker->sample_clock, end);
        store_big_endian(ql, FIRST_ITEM + 2 * taken, 2, FULL_SCALE * high / cycles);
        speaker->sample_clock = end;
        speaker->sample_remainder = dividend % (3 * rate);
    }
    store_count(ql, taken, QL_43);
}

explained ql_speaker_memory_word(const ql_model *ql, uint32_t offset) {
    explained word = {0, ql->speaker.memory_why};
    if (offset <= QL_MEMORY_SIZE - 4) {
        for (uint32_t i = 0; i < 4; i++) {
            word.value = word.value * 256 + ql->memory[offset + i];
        }
    }
    return word;
}
