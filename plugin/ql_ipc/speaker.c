/* The speaker's log of edges, and the two ways in which a host takes it. */
#include "plugin/ql_ipc/parts.h"

/* QL-43. The clock makes a whole number of cycles in three seconds. */
#define QL_SAMPLE_SECONDS 3U
#define QL_SAMPLE_CYCLES 2200000U
#define QL_SAMPLE_BACKLOG 65536U

void ferry_ql_speaker_drive(ferry_ql_ipc *ipc, bool high) {
    struct ferry_ql_ipc_edge_log *speaker = &ipc->speaker;
    if (speaker->high != high) {
        speaker->high = high;
        speaker->edges[speaker->next++] = ipc->now;
        speaker->logged = (uint16_t)ql_min(speaker->logged + 1U, FERRY_COUNT(speaker->edges));
        speaker->untaken = (uint16_t)ql_min(speaker->untaken + 1U, speaker->logged);
    }
}

/* The level before the newest `age` edges. */
static bool ql_level_before(const struct ferry_ql_ipc_edge_log *speaker, uint32_t age) {
    return speaker->high != (age % 2 != 0);
}

/* QL-42 */
size_t ferry_ql_ipc_take_edges(ferry_ql_ipc *ipc, ferry_time now, ferry_ql_ipc_edge *edges,
                               size_t capacity) {
    struct ferry_ql_ipc_edge_log *speaker = &ipc->speaker;
    size_t taken = 0;
    ferry_ql_ipc_advance(ipc, now);
    for (; taken < capacity && speaker->untaken != 0; taken++, speaker->untaken--) {
        edges[taken].time = speaker->edges[ql_edge_index(speaker, speaker->untaken)];
        edges[taken].high = !ql_level_before(speaker, speaker->untaken);
    }
    return taken;
}

/* Moves the sample clock to `end`, and returns for how many of those cycles the speaker was high.
 * `age` counts the edges that the clock has not yet passed. */
static uint32_t ql_high_cycles(struct ferry_ql_ipc_edge_log *speaker, ferry_time end,
                               uint32_t *age) {
    uint32_t high = 0;
    while (speaker->sample_clock < end) {
        ferry_time edge = *age != 0 ? speaker->edges[ql_edge_index(speaker, *age)] : end;
        if (edge <= speaker->sample_clock) {
            --*age;
            continue;
        }
        ferry_time until = ql_min(edge, end);
        high += ql_level_before(speaker, *age) ? (uint32_t)(until - speaker->sample_clock) : 0;
        speaker->sample_clock = until;
    }
    return high;
}

/* QL-43 */
ferry_error ferry_ql_ipc_take_samples(ferry_ql_ipc *ipc, ferry_time now, uint32_t rate,
                                      int16_t *samples, size_t capacity, size_t *taken) {
    struct ferry_ql_ipc_edge_log *speaker = &ipc->speaker;
    ferry_ql_ipc_advance(ipc, now);
    *taken = 0;
    if (rate < FERRY_QL_IPC_SAMPLE_RATE_MIN || rate > FERRY_QL_IPC_SAMPLE_RATE_MAX) {
        return "the sample rate must be 8000 to 192000";
    }
    speaker->sample_clock = ipc->now - ql_min(ipc->now - speaker->sample_clock, QL_SAMPLE_BACKLOG);
    for (uint32_t age = speaker->logged; *taken < capacity; ++*taken) {
        uint32_t owed = speaker->sample_remainder + QL_SAMPLE_CYCLES;
        uint32_t cycles = owed / (QL_SAMPLE_SECONDS * rate);
        ferry_time end = speaker->sample_clock + cycles;
        if (end > ipc->now) {
            break;
        }
        speaker->sample_remainder = owed % (QL_SAMPLE_SECONDS * rate);
        samples[*taken] =
            (int16_t)(FERRY_QL_IPC_SAMPLE_HIGH * ql_high_cycles(speaker, end, &age) / cycles);
    }
    return NULL;
}
