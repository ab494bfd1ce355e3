/* The two registers, and the bit that is on its way between them. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

enum { WRITE_NO_START = 1 << 0, WRITE_DATA = 1 << 1, WRITE_STOP_BITS = 0x0C };
enum { STATUS_BUSY = 1 << 6, STATUS_DATA = 1 << 7 };

/* The longest that the firmware was seen to take over a bit: 5.6 ms (QL-31). */
enum { SLOWEST_BIT = 4107 };

void ql_link_power_on(ql_model *ql) {
    ql->link = (ql_link){.wire_high = ql->settings.wire_starts_high, /* QL-07c */
                         .completes_at = FERRY_NEVER,
                         .busy = {false, QL_39B},
                         .data = {false, QL_39B},
                         .framing_why = QL_11};
}

static uint32_t first_reply_bit_cycles(uint32_t command) {
    switch (command) {
    case 0x1: return 58;
    case 0x9: return 67;
    case 0xE: return 192;
    default: return 49;
    }
}

/* QL-10b */
static ferry_time completion_time(const ql_model *ql) {
    const ql_command *command = &ql->command;
    if (!ql_in_command(ql)) {
        return ql_next_multiple(ql, ql_scan_period(ql)) + 80;
    }
    if (!ql_is_replying(ql)) {
        return ql->now + (command->bits_sent % 4 == 0 ? 30 : 16);
    }
    if (command->bits_replied == 0) {
        return ql->now + first_reply_bit_cycles(command->nibbles[0]);
    }
    return ql->now + (command->bits_replied % 4 == 0 ? 30 : 20);
}

/* QL-05, QL-05b */
static explained receive_reply_bit(ql_model *ql) {
    if (!ql->link.offered_bit) {
        oracle_cite(&ql->notes, QL_05);
    }
    const explained bit = ql_command_give_bit(ql);
    if (bit.value && !ql->link.offered_bit) {
        return (explained){false, QL_05B};
    }
    return bit;
}

void ql_link_complete_bit(ql_model *ql) {
    ql_link *link = &ql->link;
    oracle_cite(&ql->notes, QL_06);
    link->completes_at = FERRY_NEVER;
    link->wire_high = true;
    link->busy = (explained){false, ql->settings.instant ? QL_10C : QL_10B};
    link->times_shown = 0;
    if (ql_is_replying(ql)) {
        link->data = receive_reply_bit(ql);
    } else {
        link->data = (explained){link->offered_bit, QL_05B};
        ql_command_take_bit(ql, link->offered_bit);
    }
}

/* QL-02 */
static void offer_bit(ql_model *ql, bool bit) {
    ql_link *link = &ql->link;
    const uint32_t pause_why = ql_pause_why(ql);
    oracle_cite(&ql->notes, QL_02);
    if (ql_rules[pause_why].evidence == EVIDENCE_DISPUTED) {
        ql_involve(ql, &link->framing_why, pause_why);
    }
    link->offered_bit = bit;
    link->wire_high = false;
    if (ql->processor.phase != QL_RUNNING) {
        link->busy = (explained){true, pause_why};
    } else if (ql->settings.instant) {
        ql_link_complete_bit(ql);
    } else {
        link->busy = (explained){true, QL_10B};
        link->completes_at = completion_time(ql);
    }
}

void ql_link_write(ql_model *ql, uint32_t value, uint32_t write_why) {
    ql_link *link = &ql->link;
    const bool starts_a_bit = !(value & WRITE_NO_START);
    const bool is_unusual = starts_a_bit && (value & ~(uint32_t)WRITE_DATA) != WRITE_STOP_BITS;
    if (link->completes_at != FERRY_NEVER || is_unusual) {
        ql_involve(ql, &link->framing_why, QL_08);
    }
    if (ql_in_command(ql) && (!starts_a_bit || ql->now - link->written_at > SLOWEST_BIT)) {
        ql_involve(ql, &ql->command.why, QL_09);
    }
    if (starts_a_bit && ql->processor.runs_unasked) {
        ql_involve(ql, &link->framing_why, QL_07C);
    }
    ql->processor.runs_unasked = false;
    link->completes_at = FERRY_NEVER;
    link->written_at = ql->now;
    link->write_why = write_why;
    if (starts_a_bit) {
        offer_bit(ql, value & WRITE_DATA);
    } else {
        link->busy = (explained){true, QL_07B};
        link->wire_high = true;
        ql_start_if_ready(ql);
    }
}

/* Only the start and the end of a timed bit are sure; all between is nominal. */
static uint32_t busy_why(const ql_model *ql) {
    const ql_link *link = &ql->link;
    const ferry_time elapsed = ql->now - link->written_at;
    if (link->busy.why == QL_10B && elapsed == 0) {
        return link->write_why;
    }
    if (link->busy.why == QL_10B && !link->busy.value && elapsed > SLOWEST_BIT) {
        return QL_10;
    }
    return link->busy.why;
}

static uint32_t data_why(ql_model *ql) {
    ql_link *link = &ql->link;
    if (link->busy.value) {
        return QL_04B;
    }
    /* Software reads each bit twice: once to see that it is not busy, and once for its value. */
    if (link->times_shown < 2) {
        link->times_shown++;
        return link->data.why;
    }
    return unless_disputed(ql_rules, QL_04, link->data.why);
}

/* STATUS, as it appears `shift` bits up in a read. */
uint32_t ql_link_claim_status(ql_model *ql, uint32_t shift) {
    const ql_link *link = &ql->link;
    const uint32_t busy_bit = (uint32_t)STATUS_BUSY << shift;
    const uint32_t data_bit = (uint32_t)STATUS_DATA << shift;
    old_claim(&ql->notes, ql_rarer(busy_why(ql), link->framing_why), busy_bit);
    old_claim(&ql->notes, ql_rarer(data_why(ql), link->framing_why), data_bit);
    return (link->busy.value ? busy_bit : 0) | (link->data.value ? data_bit : 0);
}
