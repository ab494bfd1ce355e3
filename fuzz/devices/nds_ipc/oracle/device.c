/* The oracle for docs/spec/nds-ipc.md. */
#include "fuzz/oracle/oracle.h"
#include "fuzz/oracle/provenance.h"

#include <string.h>

enum {
    IPC_01,
    IPC_02,
    IPC_03,
    IPC_04,
    IPC_05,
    IPC_05B,
    IPC_06,
    IPC_07,
    IPC_08,
    IPC_09,
    IPC_09B,
    IPC_10,
    IPC_11,
    IPC_12,
    IPC_13,
    IPC_14,
    IPC_14B,
    IPC_15,
    IPC_16,
    IPC_17,
    IPC_17B,
    IPC_18,
    IPC_19,
    IPC_20,
    IPC_21,
    IPC_22,
    IPC_23,
    IPC_24,
    IPC_25,
    IPC_26,
    IPC_26B,
    IPC_27,
    IPC_28,
    IPC_29,
    IPC_30,
    IPC_31,
    IPC_32,
    IPC_33,
    IPC_34,
    RULE_COUNT
};

static const oracle_rule rules[RULE_COUNT] = {
    [IPC_01] = {"IPC-01", EVIDENCE_HARDWARE_TEST, false,
                "each direction has a queue with room for 16 words"},
    [IPC_02] = {"IPC-02", EVIDENCE_CONSENSUS, true,
                "after power-on or reset, SYNC is 0000, CNT is 0101 and nothing is waiting"},
    [IPC_03] = {"IPC-03", EVIDENCE_DOCUMENTED, false, "the peer sees an effect at its next access"},
    [IPC_04] = {"IPC-04", EVIDENCE_HARDWARE_TEST, false,
                "SYNC stores bits 8-11, and the peer reads them in bits 0-3"},
    [IPC_05] = {"IPC-05", EVIDENCE_DOCUMENTED, false,
                "SYNC stores bits 8-11 and 14, and writing bits 0-3 does nothing"},
    [IPC_05B] = {"IPC-05b", EVIDENCE_CONSENSUS, false, "bit 13 and the unused bits of SYNC read 0"},
    [IPC_06] = {"IPC-06", EVIDENCE_HARDWARE_TEST, false,
                "writing SYNC bit 13 raises the peer's IF.16 only if the peer's bit 14 is set"},
    [IPC_07] = {"IPC-07", EVIDENCE_CONSENSUS, true,
                "each write of SYNC bit 13 is a fresh request, and none is kept for later"},
    [IPC_08] = {"IPC-08", EVIDENCE_HARDWARE_TEST, false,
                "the empty and full bits of CNT follow the queues"},
    [IPC_09] = {"IPC-09", EVIDENCE_DOCUMENTED, false, "CNT stores bits 2, 10 and 15"},
    [IPC_09B] = {"IPC-09b", EVIDENCE_CONSENSUS, false, "bit 3 and the unused bits of CNT read 0"},
    [IPC_10] = {"IPC-10", EVIDENCE_HARDWARE_TEST, true,
                "writing 1 to the error flag clears it, and writing 0 keeps it"},
    [IPC_11] = {"IPC-11", EVIDENCE_CONSENSUS, true,
                "only writing 1 clears the error flag, and no access touches the peer's"},
    [IPC_12] = {"IPC-12", EVIDENCE_DOCUMENTED, true,
                "a flush discards the send queue and keeps the receive queue"},
    [IPC_13] = {"IPC-13", EVIDENCE_CONSENSUS, true, "clearing the enable bit discards nothing"},
    [IPC_14] = {"IPC-14", EVIDENCE_HARDWARE_TEST, false, "a SEND write appends the word"},
    [IPC_14B] = {"IPC-14b", EVIDENCE_DOCUMENTED, true,
                 "a send to a full queue sets the error flag and drops the new word"},
    [IPC_15] = {"IPC-15", EVIDENCE_HARDWARE_TEST, false,
                "a RECV read removes and returns the oldest word"},
    [IPC_16] = {"IPC-16", EVIDENCE_HARDWARE_TEST, true,
                "an empty read returns the word last received and sets the error flag"},
    [IPC_17] = {"IPC-17", EVIDENCE_DOCUMENTED, true,
                "flushing data makes the peer's last received word 0"},
    [IPC_17B] = {"IPC-17b", EVIDENCE_DISPUTED, true,
                 "flushing an empty queue makes the peer's last received word 0"},
    [IPC_18] = {"IPC-18", EVIDENCE_DOCUMENTED, true,
                "a send while disabled is discarded and sets no error"},
    [IPC_19] =
        {"IPC-19", EVIDENCE_DISPUTED, true,
         "a read while disabled removes nothing and gives the word that disabled-read names"},
    [IPC_20] = {"IPC-20", EVIDENCE_DISPUTED, true,
                "an empty read while disabled returns the word last received and sets no error"},
    [IPC_21] = {"IPC-21", EVIDENCE_CONSENSUS, false, "only the accessing CPU's enable bit counts"},
    [IPC_22] = {"IPC-22", EVIDENCE_HARDWARE_TEST, false,
                "IF.17 and IF.18 are raised when, and only when, their conditions turn true"},
    [IPC_23] = {"IPC-23", EVIDENCE_DOCUMENTED, true,
                "queue interrupts are edges, so a second word or a rewrite of CNT raises nothing"},
    [IPC_24] = {"IPC-24", EVIDENCE_DOCUMENTED, false,
                "enabling a queue interrupt whose condition holds raises it at once"},
    [IPC_25] = {"IPC-25", EVIDENCE_DOCUMENTED, true,
                "a flush with bit 2 set raises IF.17 if, and only if, the queue held data"},
    [IPC_26] = {"IPC-26", EVIDENCE_CONSENSUS, true,
                "one write that flushes data and sets bit 2 raises IF.17"},
    [IPC_26B] = {"IPC-26b", EVIDENCE_DISPUTED, true,
                 "one write that flushes and clears bit 2 raises nothing"},
    [IPC_27] = {"IPC-27", EVIDENCE_CONSENSUS, false,
                "the enable bit does not gate the queue interrupts"},
    [IPC_28] = {"IPC-28", EVIDENCE_CONSENSUS, true,
                "32-bit accesses to SYNC and CNT act on the low half, and the high half is unused"},
    [IPC_29] = {"IPC-29", EVIDENCE_CONSENSUS, true,
                "a byte access to SYNC acts on that byte alone"},
    [IPC_30] = {"IPC-30", EVIDENCE_DISPUTED, true, "a byte access to CNT acts on that byte alone"},
    [IPC_31] = {"IPC-31", EVIDENCE_HARDWARE_TEST, true,
                "a byte or halfword send queues its value repeated across the word"},
    [IPC_32] = {"IPC-32", EVIDENCE_DISPUTED, true,
                "narrow writes to the upper bytes of SEND are ignored"},
    [IPC_33] = {"IPC-33", EVIDENCE_DISPUTED, true,
                "narrow reads of RECV return 0 and change nothing"},
    [IPC_34] = {"IPC-34", EVIDENCE_CONSENSUS, true, "SEND reads 0, and writing RECV does nothing"},
};

enum { SYNC = 0x04000180, CNT = 0x04000184, SEND = 0x04000188, RECV = 0x04100000 };

enum {
    SYNC_INPUT = 0x000F,
    SYNC_OUTPUT = 0x0F00,
    SYNC_REQUEST = 1 << 13,
    SYNC_IRQ_ENABLE = 1 << 14
};

enum {
    CNT_SEND_EMPTY = 1 << 0,
    CNT_SEND_FULL = 1 << 1,
    CNT_SEND_IRQ = 1 << 2,
    CNT_FLUSH = 1 << 3,
    CNT_RECV_EMPTY = 1 << 8,
    CNT_RECV_FULL = 1 << 9,
    CNT_RECV_IRQ = 1 << 10,
    CNT_ERROR = 1 << 14,
    CNT_ENABLE = 1 << 15,
    CNT_STORED = CNT_SEND_IRQ | CNT_RECV_IRQ | CNT_ENABLE
};

enum { IRQ_SYNC, IRQ_SEND, IRQ_RECV, IRQ_COUNT, FIRST_IF_BIT = 16 };
enum { QUEUE_WORDS = 16, FEW_WORDS = 4 /* which even a queue of the wrong size holds */ };
enum { READ_OLDEST, READ_LAST };

typedef struct word_queue {
    explained words[QUEUE_WORDS]; /* oldest first */
    uint32_t length;
    uint32_t why; /* the special case that last shaped it, else an everyday rule */
} word_queue;

typedef struct cpu_side {
    oracle_notes *notes;
    explained sync;        /* the stored bits */
    uint32_t input_why;    /* for the peer's nibble, as this side reads it */
    bool was_requesting;   /* its last SYNC write had bit 13 set */
    bool missed_a_request; /* one came while its bit 14 was clear */
    explained control;     /* the stored bits of CNT */
    explained error;
    explained last_received;
    word_queue sent;
    explained irqs[IRQ_COUNT];
} cpu_side;

typedef struct ipc_model {
    oracle_notes notes;
    uint32_t disabled_read;
    cpu_side sides[2];
} ipc_model;

/* One call, from the side of the CPU that makes it. Two pointers travel in registers. */
typedef struct cpu_view {
    cpu_side *own;
    cpu_side *peer;
} cpu_view;

static cpu_view view_from(ipc_model *ipc, uint32_t cpu) {
    return (cpu_view){&ipc->sides[cpu], &ipc->sides[1 - cpu]};
}

/* Blame */

static int rarity(uint32_t rule) {
    if (rules[rule].evidence == EVIDENCE_DISPUTED) {
        return 2;
    }
    /* A reset is a special case, but every trace starts from the same values. */
    return rules[rule].corner && rule != IPC_02;
}

/* Of two rules behind one outcome, the likelier to be at fault; `rule` if they are level. */
static uint32_t rarer(uint32_t rule, uint32_t other) {
    return rarity(other) > rarity(rule) ? other : rule;
}

/* `rule` has left a value as it was. */
static void keep(uint32_t *why, uint32_t rule) {
    *why = rarer(rule, *why);
}

/* Interrupts */

static void raise_irq(explained *irq, uint32_t rule) {
    if (!irq->value || rarity(rule) < rarity(irq->why)) {
        *irq = (explained){true, rule};
    }
}

static void withhold_irq(explained *irq, uint32_t rule) {
    if (!irq->value) {
        keep(&irq->why, rule);
    }
}

/* S and R on the page. */
static bool send_condition(const cpu_side *side) {
    return (side->control.value & CNT_SEND_IRQ) && side->sent.length == 0;
}

static bool receive_condition(const cpu_side *side, const cpu_side *other) {
    return (side->control.value & CNT_RECV_IRQ) && other->sent.length != 0;
}

/* IPC-22. `rule` explains the outcome, whichever it is. */
static void raise_on_edge(cpu_side *side, uint32_t irq, bool before, bool after, uint32_t rule) {
    rule = unless_disputed(rules, rule, side->control.why);
    if (after && !before) {
        raise_irq(&side->irqs[irq], rule);
        if (!(side->control.value & CNT_ENABLE)) {
            oracle_cite(side->notes, IPC_27);
        }
    } else {
        withhold_irq(&side->irqs[irq], rule);
    }
}

/* SYNC */

static uint32_t read_sync(cpu_view cpu, register_part part, uint32_t width_rule) {
    const explained sync = cpu.own->sync;
    const uint32_t why = rarer(sync.why, width_rule);
    uint32_t value = claim_field(cpu.own->notes, part, 0xFFFF, 0, IPC_05B);
    value |= claim_field(cpu.own->notes, part, SYNC_INPUT, cpu.peer->sync.value >> 8,
                         rarer(cpu.own->input_why, width_rule));
    value |= claim_field(cpu.own->notes, part, SYNC_OUTPUT, sync.value, why);
    value |= claim_field(cpu.own->notes, part, SYNC_IRQ_ENABLE, sync.value,
                         why == IPC_04 ? IPC_05 : why);
    return value;
}

static void request_sync_irq(cpu_view cpu, uint32_t width_rule) {
    const uint32_t rule = rarer(rarer(IPC_06, width_rule), cpu.peer->sync.why);
    if (cpu.peer->sync.value & SYNC_IRQ_ENABLE) {
        raise_irq(&cpu.peer->irqs[IRQ_SYNC], cpu.own->was_requesting ? rarer(rule, IPC_07) : rule);
    } else {
        withhold_irq(&cpu.peer->irqs[IRQ_SYNC], rule);
        cpu.peer->missed_a_request = true;
    }
}

static void write_sync(cpu_view cpu, uint32_t bits, uint32_t value, uint32_t width_rule) {
    if ((bits & SYNC_INPUT) && (value & SYNC_INPUT) != (cpu.peer->sync.value & SYNC_OUTPUT) >> 8) {
        cpu.own->input_why = rarer(IPC_05, width_rule);
    }
    cpu.own->sync.why = cpu.peer->input_why = rarer(IPC_04, width_rule);
    if (!(bits & SYNC_OUTPUT)) {
        return;
    }
    cpu.own->sync.value = value & (SYNC_OUTPUT | SYNC_IRQ_ENABLE);
    if ((value & SYNC_IRQ_ENABLE) && cpu.own->missed_a_request) {
        withhold_irq(&cpu.own->irqs[IRQ_SYNC], IPC_07);
        cpu.own->missed_a_request = false;
    }
    if (value & SYNC_REQUEST) {
        request_sync_irq(cpu, width_rule);
    } else {
        withhold_irq(&cpu.peer->irqs[IRQ_SYNC], rarer(IPC_06, width_rule));
    }
    cpu.own->was_requesting = (value & SYNC_REQUEST) != 0;
}

/* CNT */

static uint32_t read_status(cpu_view cpu, register_part part, const word_queue *queue,
                            uint32_t empty_bit, uint32_t full_bit, uint32_t width_rule) {
    const uint32_t status =
        (queue->length == 0 ? empty_bit : 0) | (queue->length == QUEUE_WORDS ? full_bit : 0);
    const bool untouched = queue->why == IPC_02 && cpu.own->control.why == IPC_02;
    const uint32_t why = rarer(untouched ? IPC_02 : rarer(IPC_08, queue->why), width_rule);
    return claim_field(cpu.own->notes, part, empty_bit | full_bit, status,
                       unless_disputed(rules, why, cpu.own->control.why));
}

static uint32_t read_control(cpu_view cpu, register_part part, uint32_t width_rule) {
    const explained control = cpu.own->control;
    const explained error = cpu.own->error;
    uint32_t value =
        claim_field(cpu.own->notes, part, 0xFFFF, 0, unless_disputed(rules, IPC_09B, control.why));
    value |= read_status(cpu, part, &cpu.own->sent, CNT_SEND_EMPTY, CNT_SEND_FULL, width_rule);
    value |= read_status(cpu, part, &cpu.peer->sent, CNT_RECV_EMPTY, CNT_RECV_FULL, width_rule);
    value |= claim_field(cpu.own->notes, part, CNT_STORED, control.value,
                         rarer(control.why, width_rule));
    value |= claim_field(cpu.own->notes, part, CNT_ERROR, error.value ? CNT_ERROR : 0, error.why);
    if (width_rule == IPC_30) {
        old_claim(cpu.own->notes, IPC_30, 0xFF);
    }
    return value;
}

static void write_error_flag(cpu_view cpu, uint32_t value, uint32_t width_rule) {
    if (value & CNT_ERROR) {
        cpu.own->error = (explained){false, rarer(IPC_10, width_rule)};
        if (cpu.peer->error.value) {
            keep(&cpu.peer->error.why, IPC_11);
        }
    } else if (cpu.own->error.value) {
        keep(&cpu.own->error.why, rarer(value & CNT_FLUSH ? IPC_11 : IPC_10, width_rule));
    }
}

/* `rule` spares the words in a queue that a device might have discarded. */
static void spare_words(oracle_notes *notes, word_queue *queue, uint32_t rule) {
    if (queue->length != 0) {
        oracle_cite(notes, rule);
        keep(&queue->why, rule);
    }
}

static void flush(cpu_view cpu, uint32_t width_rule) {
    word_queue *queue = &cpu.own->sent;
    explained *remembered = &cpu.peer->last_received;
    if (queue->length != 0) {
        oracle_cite(cpu.own->notes, IPC_12);
        const uint32_t rule = rarer(remembered->value != 0 ? IPC_17 : IPC_12, width_rule);
        *remembered = (explained){0, unless_disputed(rules, rule, queue->why)};
        queue->length = 0;
        queue->why = rarer(IPC_12, width_rule);
    } else if (remembered->value != 0) {
        *remembered = (explained){0, IPC_17B};
    }
    spare_words(cpu.own->notes, &cpu.peer->sent, IPC_12);
}

/* Which rule says whether a CNT write raises IF.17. */
static uint32_t send_irq_rule(bool was_on, bool is_on, bool had_data, bool flushes) {
    if (flushes && was_on) {
        return is_on ? IPC_25 : IPC_26B;
    }
    if (flushes && had_data && is_on) {
        return IPC_26;
    }
    if (is_on && !had_data) {
        return was_on ? IPC_23 : IPC_24;
    }
    return IPC_22;
}

static void write_control(cpu_view cpu, uint32_t bits, uint32_t value, uint32_t width_rule) {
    const explained old = cpu.own->control;
    const bool s_before = send_condition(cpu.own);
    const bool r_before = receive_condition(cpu.own, cpu.peer);
    const uint32_t stored = ((old.value & ~bits) | value) & CNT_STORED;
    const uint32_t s_rule = rarer(send_irq_rule(old.value & CNT_SEND_IRQ, stored & CNT_SEND_IRQ,
                                                cpu.own->sent.length != 0, value & CNT_FLUSH),
                                  cpu.own->sent.why);

    cpu.own->control = (explained){stored, rarer(IPC_09, width_rule)};
    write_error_flag(cpu, value, width_rule);
    if (width_rule == IPC_30) {
        keep(&cpu.own->error.why, IPC_30);
    }
    if (old.value & ~stored & CNT_ENABLE) {
        spare_words(cpu.own->notes, &cpu.own->sent, IPC_13);
        spare_words(cpu.own->notes, &cpu.peer->sent, IPC_13);
    }
    if (value & CNT_FLUSH) {
        flush(cpu, width_rule);
    }

    const bool r_after = receive_condition(cpu.own, cpu.peer);
    const uint32_t r_rule = rarer(!r_after   ? IPC_22
                                  : r_before ? IPC_23
                                             : IPC_24,
                                  cpu.peer->sent.why);
    raise_on_edge(cpu.own, IRQ_SEND, s_before, send_condition(cpu.own),
                  unless_disputed(rules, rarer(s_rule, width_rule), old.why));
    raise_on_edge(cpu.own, IRQ_RECV, r_before, r_after,
                  unless_disputed(rules, rarer(r_rule, width_rule), old.why));
}

/* SEND and RECV */

static void set_error(cpu_view cpu, uint32_t rule) {
    cpu.own->error = (explained){true, rule};
    if (!cpu.peer->error.value) {
        keep(&cpu.peer->error.why, IPC_11);
    }
}

/* A word has moved under `rule`, which neither sets nor clears an error flag. */
static void note_transfer(cpu_view cpu, uint32_t rule) {
    keep(&cpu.own->error.why, cpu.own->error.value ? IPC_11 : rule);
    if (cpu.peer->error.value) {
        keep(&cpu.peer->error.why, IPC_11);
    }
    if (!(cpu.peer->control.value & CNT_ENABLE)) {
        oracle_cite(cpu.own->notes, IPC_21);
    }
}

/* `rule` makes an access leave the queue, and all that depends on it, as it was. */
static void decline(cpu_view cpu, word_queue *queue, uint32_t rule) {
    const bool sending = queue == &cpu.own->sent;
    oracle_cite(cpu.own->notes, rule);
    rule = unless_disputed(rules, rule, cpu.own->control.why);
    keep(&queue->why, rule);
    withhold_irq(&cpu.peer->irqs[sending ? IRQ_RECV : IRQ_SEND], rule);
    if (!cpu.own->error.value) {
        keep(&cpu.own->error.why, rule);
    }
}

static void send_word(cpu_view cpu, uint32_t word, uint32_t width_rule) {
    word_queue *queue = &cpu.own->sent;
    if (!(cpu.own->control.value & CNT_ENABLE)) {
        decline(cpu, queue, IPC_18);
        if (cpu.peer->last_received.value == 0) {
            keep(&cpu.peer->last_received.why, IPC_18); /* an empty read would show the word */
        }
        return;
    }
    oracle_cite(cpu.own->notes, width_rule);
    const uint32_t rule = unless_disputed(rules, width_rule, cpu.own->control.why);
    const bool r_before = receive_condition(cpu.peer, cpu.own);
    if (queue->length == QUEUE_WORDS) {
        oracle_cite(cpu.own->notes, IPC_14B);
        keep(&queue->why, rarer(rule, IPC_14B));
        set_error(cpu, queue->why);
    } else {
        if (queue->length >= FEW_WORDS) {
            oracle_use(cpu.own->notes, IPC_01);
        }
        queue->words[queue->length++] = (explained){word, rarer(IPC_15, rule)};
        keep(&queue->why, rule);
        note_transfer(cpu, rarer(queue->length > 1 ? IPC_01 : IPC_14, queue->why));
    }
    raise_on_edge(cpu.peer, IRQ_RECV, r_before, receive_condition(cpu.peer, cpu.own),
                  rarer(r_before ? IPC_23 : IPC_22, queue->why));
}

static explained receive_while_disabled(cpu_view cpu, uint32_t disabled_read) {
    word_queue *queue = &cpu.peer->sent;
    if (queue->length == 0) {
        oracle_cite(cpu.own->notes, IPC_20);
        if (!cpu.own->error.value) {
            cpu.own->error.why = IPC_20;
        }
        return (explained){cpu.own->last_received.value, IPC_20};
    }
    decline(cpu, queue, IPC_19);
    const explained word = disabled_read == READ_LAST ? cpu.own->last_received : queue->words[0];
    return (explained){word.value, IPC_19};
}

static explained receive_nothing(cpu_view cpu) {
    const uint32_t premise = rarer(cpu.peer->sent.why, cpu.own->control.why);
    const explained word = cpu.own->last_received;
    oracle_cite(cpu.own->notes, IPC_16);
    set_error(cpu, unless_disputed(rules, IPC_16, premise));
    withhold_irq(&cpu.peer->irqs[IRQ_SEND], send_condition(cpu.peer) ? IPC_23 : IPC_22);
    return (explained){word.value, unless_disputed(rules, word.why, premise)};
}

static explained receive_oldest(cpu_view cpu) {
    word_queue *queue = &cpu.peer->sent;
    const bool s_before = send_condition(cpu.peer);
    queue->why = unless_disputed(rules, queue->why, cpu.own->control.why);
    const explained word = {queue->words[0].value, rarer(queue->words[0].why, queue->why)};

    queue->length--;
    memmove(queue->words, queue->words + 1, queue->length * sizeof(queue->words[0]));
    cpu.own->last_received = (explained){word.value, unless_disputed(rules, IPC_16, word.why)};
    note_transfer(cpu, word.why);
    raise_on_edge(cpu.peer, IRQ_SEND, s_before, send_condition(cpu.peer),
                  rarer(IPC_22, queue->why));
    if (queue->length == 0) {
        /* Every word that a special case touched has been seen. A disputed one may have left
         * another device holding more. */
        queue->why = unless_disputed(rules, IPC_15, queue->why);
    }
    return word;
}

static explained receive_word(cpu_view cpu, uint32_t width, uint32_t disabled_read) {
    if (width != 32) {
        decline(cpu, &cpu.peer->sent, IPC_33);
        return (explained){0, IPC_33};
    }
    if (!(cpu.own->control.value & CNT_ENABLE)) {
        return receive_while_disabled(cpu, disabled_read);
    }
    return cpu.peer->sent.length == 0 ? receive_nothing(cpu) : receive_oldest(cpu);
}

/* The device interface */

/* Cites and returns the rule for an access to SYNC or CNT of this width and place. */
static uint32_t cite_width(oracle_notes *notes, uint32_t address, uint32_t width) {
    uint32_t rule = IPC_03; /* the usual halfword, which simply takes effect */
    if (width == 32 || address % 4 >= 2) {
        rule = IPC_28;
    } else if (width == 8) {
        rule = address < CNT ? IPC_29 : IPC_30;
    }
    oracle_cite(notes, rule);
    return rule;
}

static uint32_t ipc_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                         uint32_t width) {
    (void)now;
    ipc_model *ipc = self;
    const cpu_view cpu = view_from(ipc, port);
    const register_part part = {address % 4 * 8, width};
    explained word = {0, IPC_01}; /* the queues and their registers are all that there is */
    switch (address - address % 4) {
    case SYNC:
        claim_field(cpu.own->notes, part, 0xFFFF0000, 0, IPC_28);
        return read_sync(cpu, part, cite_width(cpu.own->notes, address, width));
    case CNT:
        claim_field(cpu.own->notes, part, 0xFFFF0000, 0, IPC_28);
        return read_control(cpu, part, cite_width(cpu.own->notes, address, width));
    case SEND:
        oracle_cite(cpu.own->notes, IPC_34);
        word.why = IPC_34;
        break;
    case RECV: word = receive_word(cpu, width, ipc->disabled_read); break;
    default: break;
    }
    return claim_field(cpu.own->notes, part, UINT32_MAX, word.value, word.why);
}

static void ipc_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
                      uint32_t value) {
    (void)now;
    const cpu_view cpu = view_from(self, port);
    const uint32_t shift = address % 4 * 8;
    const uint32_t bits = (UINT32_MAX >> (32 - width)) << shift;
    const uint32_t placed = (value << shift) & bits;
    switch (address - address % 4) {
    case SYNC: write_sync(cpu, bits, placed, cite_width(cpu.own->notes, address, width)); break;
    case CNT:
        if (bits & 0xFFFF) {
            write_control(cpu, bits, placed, cite_width(cpu.own->notes, address, width));
        } else {
            keep(&cpu.own->control.why, cite_width(cpu.own->notes, address, width));
        }
        break;
    case SEND:
        if (address == SEND) {
            send_word(cpu, repeat_across_word(value, width), width == 32 ? IPC_14 : IPC_31);
        } else {
            decline(cpu, &cpu.own->sent, IPC_32);
        }
        break;
    case RECV: decline(cpu, &cpu.peer->sent, IPC_34); break;
    default: break;
    }
}

/* Until something else happens, a request could only be one that failed to end: `quiet_rule`. */
static uint32_t take_irq(cpu_side *side, uint32_t irq, uint32_t quiet_rule) {
    const explained request = side->irqs[irq];
    const uint32_t bit = 1U << (FIRST_IF_BIT + irq);
    old_claim(side->notes, request.why, bit);
    side->irqs[irq] = (explained){false, quiet_rule};
    return request.value ? bit : 0;
}

static uint32_t ipc_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    (void)now;
    (void)offset;
    const cpu_view cpu = view_from(self, output);
    old_claim(cpu.own->notes, IPC_22, UINT32_MAX);
    return take_irq(cpu.own, IRQ_SYNC, IPC_06) |
           take_irq(cpu.own, IRQ_SEND, send_condition(cpu.own) ? IPC_23 : IPC_22) |
           take_irq(cpu.own, IRQ_RECV, receive_condition(cpu.own, cpu.peer) ? IPC_23 : IPC_22);
}

static void power_on(ipc_model *ipc) {
    const explained zero = {0, IPC_02};
    for (uint32_t cpu = 0; cpu < 2; cpu++) {
        const bool had_received = ipc->sides[cpu].last_received.value != 0;
        ipc->sides[cpu] = (cpu_side){
            .notes = &ipc->notes,
            .sync = zero,
            .input_why = IPC_02,
            .control = zero,
            .error = zero,
            .last_received = {0, had_received ? IPC_02 : IPC_16},
            .sent = {.why = IPC_02},
            .irqs = {zero, zero, zero},
        };
    }
}

static void ipc_reset(void *self, ferry_time now) {
    (void)now;
    ipc_model *ipc = self;
    oracle_cite(&ipc->notes, IPC_02);
    power_on(ipc);
}

static ferry_error ipc_init(void *self, const ferry_setup *setup) {
    ipc_model *ipc = self;
    ipc->disabled_read = setup->settings[0].number;
    if (ipc->disabled_read > READ_LAST) {
        return "disabled-read must be oldest or last";
    }
    power_on(ipc);
    return NULL;
}

static oracle_notes *ipc_notes(void *self) {
    return &((ipc_model *)self)->notes;
}

static const char *const ports[] = {"arm9", "arm7"};
static const char *const disabled_reads[] = {[READ_OLDEST] = "oldest", [READ_LAST] = "last"};

static const ferry_option options[] = {
    {.name = "disabled-read",
     .kind = FERRY_OPTION_CHOICE,
     .choices = disabled_reads,
     .choice_count = FERRY_COUNT(disabled_reads)},
};

static const ferry_output outputs[] = {
    {.name = "arm9.irq", .kind = FERRY_OUTPUT_PULSES, .bits = 32},
    {.name = "arm7.irq", .kind = FERRY_OUTPUT_PULSES, .bits = 32},
};

static const ferry_device device = {
    .name = "nds-ipc",
    .ports = ports,
    .port_count = FERRY_COUNT(ports),
    .options = options,
    .option_count = FERRY_COUNT(options),
    .outputs = outputs,
    .output_count = FERRY_COUNT(outputs),
    .size = sizeof(ipc_model),
    .init = ipc_init,
    .reset = ipc_reset,
    .read = ipc_read,
    .write = ipc_write,
    .get = ipc_get,
};

const oracle nds_ipc_oracle = {&device, rules, RULE_COUNT, ipc_notes};
