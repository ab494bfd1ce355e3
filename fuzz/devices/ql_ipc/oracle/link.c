/* The link: the two registers, and the bit that is on its way between them. */
#include "fuzz/devices/ql_ipc/oracle/model.h"

enum { WRITE_NO_START = 1 << 0, WRITE_DATA = 1 << 1, STATUS_BUSY = 1 << 6, STATUS_DATA = 1 << 7 };

/* The last column of QL-10. */
static ferry_time completion_time(const ql_model *ql) {
    const ql_command *command = &ql->command;
    if (!ql_in_command(ql)) {
        return ql_next_multiple(ql, ql_scan_period(ql)) + 80;
    }
    if (!ql_is_replying(ql)) {
        return ql->now + (command->bits_sent % 4 == 0 ? 30 : 16);
    }
    if (command->bits_replied != 0) {
        return ql->now + (command->bits_replied % 4 == 0 ? 30 : 20);
    }
    switch (command->nibbles[0]) {
    case 0x1: return ql->now + 58;
    case 0x9: return ql->now + 67;
    case 0xE: return ql->now + 192;
    default: return ql->now + 49;
    }
}

/* QL-02 */
static void offer_bit(ql_model *ql, bool bit) {
    oracle_notes *notes = &ql->notes;
    ql->link.offered_bit = bit;
    ql->link.wire_high = false;
    oracle_cite(notes, QL_02);

    /* Here another device's IPC might be running when ferry's is not, or the reverse. */
    ql_use_start(ql);
    if (ql_runs_unasked(ql)) {
        oracle_apply(notes, QL_07C, FRAMING, 0);
    } else if (ql_near_end(ql, ql->processor.halt_ends_at, QL_HALT_LENGTH)) {
        oracle_apply(notes, QL_24C, FRAMING, 0);
    } else if (!ql->settings.instant &&
               ql_near_end(ql, ql->processor.delay_ends_at, QL_START_DELAY)) {
        oracle_apply(notes, QL_12B, FRAMING, 0);
    }

    if (ql->processor.phase != QL_RUNNING) {
        oracle_mark(notes, QL_07, BUSY, PHASE); /* the bit never completes (QL-12) */
    } else if (ql->settings.instant) {
        ql_link_complete_bit(ql);
        oracle_use(notes, QL_10C);
        oracle_mark(notes, QL_10C, BUSY, 0);
    } else {
        ql->link.completes_at = completion_time(ql);
        oracle_mark(notes, QL_03, BUSY, 0);
    }
}

void ql_link_write(ql_model *ql, uint32_t value) {
    ql_link *link = &ql->link;
    const bool is_start_bit = !(value & WRITE_NO_START);
    if (link->completes_at != FERRY_NEVER || (is_start_bit && value != 0x0C && value != 0x0E)) {
        oracle_apply(&ql->notes, QL_08, FRAMING, 0);
    }
    if (ql_in_command(ql) && (!is_start_bit || ql->now - link->written_at > QL_SLOWEST_BIT)) {
        oracle_apply(&ql->notes, QL_09, COMMAND, 0);
    }
    link->completes_at = FERRY_NEVER; /* QL-08 */
    link->busy = true;
    if (is_start_bit) {
        offer_bit(ql, value & WRITE_DATA);
    } else {
        link->wire_high = true;
        ql_start_if_ready(ql);
        oracle_mark(&ql->notes, QL_07B, BUSY, 0);
    }
    link->written_at = ql->now;
}

/* QL-02 to QL-06 */
void ql_link_complete_bit(ql_model *ql) {
    ql_link *link = &ql->link;
    link->completes_at = FERRY_NEVER;
    link->wire_high = true;
    link->busy = false;
    link->reads = 0;
    oracle_mark(&ql->notes, QL_10, BUSY, 0);
    oracle_cite(&ql->notes, QL_06);
    if (!ql_is_replying(ql)) {
        link->data = link->offered_bit;
        oracle_mark(&ql->notes, QL_05B, DATA, 0);
        ql_command_take_bit(ql, link->offered_bit);
    } else if (link->offered_bit) {
        link->data = ql_command_give_bit(ql);
    } else {
        link->data = false;
        oracle_cite(&ql->notes, QL_05);
        if (ql_command_give_bit(ql)) {
            oracle_mark(&ql->notes, QL_05B, DATA, 0);
        }
    }
}

/* STATUS, as it appears `shift` bits up in a read. */
uint32_t ql_link_read(ql_model *ql, uint32_t shift) {
    oracle_notes *notes = &ql->notes;
    ql_link *link = &ql->link;
    const uint32_t busy_bit = (uint32_t)STATUS_BUSY << shift;
    const uint32_t data_bit = (uint32_t)STATUS_DATA << shift;
    oracle_claim_stored(notes, busy_bit, BUSY, FRAMING | ql_nominal_busy(ql));
    /* Unless DATA is in doubt, as an echo is, it shows the latest bit of a reply. */
    const uint32_t replied = ql->command.bits_replied;
    const oracle_parts shown = replied <= 8 ? REPLY_BITS(0x100 >> replied) : REPLY_TAIL;
    if (link->busy) {
        oracle_claim(notes, QL_04B, data_bit, 0);
    } else if (oracle_doubts(notes, DATA)) {
        oracle_claim_stored(notes, data_bit, DATA, 0);
    } else if (++link->reads <= 2) { /* software reads twice: for busy, then for the data */
        oracle_claim_stored(notes, data_bit, shown, FRAMING | DATA);
    } else {
        oracle_claim(notes, QL_04, data_bit, FRAMING | oracle_doubts(notes, shown));
    }
    return (link->busy ? busy_bit : 0) | (link->data ? data_bit : 0);
}
