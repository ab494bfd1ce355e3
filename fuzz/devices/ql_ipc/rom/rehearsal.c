#include "fuzz/devices/ql_ipc/rom/rehearsal.h"

#include "fuzz/rom/store.h"

enum {
    SECOND = FERRY_QL_IPC_CLOCK_CYCLES / FERRY_QL_IPC_CLOCK_SECONDS,
    MILLISECOND = SECOND / 1000
};
/* A multiple of the scan period and of the sounds' 8000, so that a used IPC keeps their phase. */
enum { USED_UNTIL = 264000 };

/* What a guest adds to each statement, to each bit of a `send` or `recv`, and to each wait. */
static const struct {
    uint32_t statement, bit, wait;
} delays[REHEARSAL_COUNT] = {[BY_A_QUICK_GUEST] = {100, 10, 0},
                             [BY_A_SLOW_GUEST] = {2 * MILLISECOND, 150, 60 * MILLISECOND}};

/* What a statement showed of that which it compares. */
typedef uint32_t digest;

static digest with(digest d, uint32_t value) {
    return hash_with(d, &value, sizeof value);
}

static uint32_t poll_until(struct ql_rehearsal *r, const statement *s) {
    ferry_time deadline = r->now + (ferry_time)TRACE_UNTIL_SECONDS * SECOND;
    for (;;) {
        uint32_t value = ferry_ql_ipc_read(&r->ipc, r->now, s->address, s->width);
        ferry_time next = ferry_ql_ipc_advance(&r->ipc, r->now);
        if ((statement_mismatch(s, value) != 0) == s->unequal || next > deadline) {
            return value;
        }
        r->now = next;
    }
}

/* The data bits, or more than a nibble if busy stays set. */
static uint32_t exchange(struct ql_rehearsal *r, uint32_t nibble, uint32_t delay) {
    static const statement poll = {
        .width = 8, .address = FERRY_QL_IPC_STATUS, .mask = FERRY_QL_IPC_STATUS_BUSY};
    uint32_t data = 0;
    for (uint32_t bit = 8; bit != 0; bit >>= 1) {
        ferry_ql_ipc_write8(&r->ipc, r->now, FERRY_QL_IPC_WRITE,
                            nibble & bit ? FERRY_QL_IPC_WRITE_ONE : FERRY_QL_IPC_WRITE_ZERO);
        uint32_t status = poll_until(r, &poll);
        data |= (status & FERRY_QL_IPC_STATUS_DATA ? bit : 0) | (status & FERRY_QL_IPC_STATUS_BUSY);
        r->now += delay;
    }
    return data;
}

static digest play_link(struct ql_rehearsal *r, const statement *s, uint32_t delay, digest d) {
    bool receiving = s->kind == STATEMENT_RECV;
    for (uint32_t i = 0; i < s->value_count; i++) {
        uint32_t mask = !receiving ? 0 : s->masks ? s->masks[i] : 0xF;
        d = with(d, exchange(r, receiving ? 0xF : s->values[i], delay) &
                        (mask | FERRY_QL_IPC_STATUS_BUSY));
    }
    return d;
}

static digest play(ql_rehearsals *all, int which, const statement *s) {
    struct ql_rehearsal *r = &all->each[which];
    digest d = FIRST_HASH;
    if (s->kind == STATEMENT_WAIT) {
        r->now += s->cycles * s->times + delays[which].wait;
        return d;
    }
    for (uint32_t done = 0; done < s->times; done++) {
        r->now += delays[which].statement;
        if (s->kind == STATEMENT_WRITE) {
            ferry_ql_ipc_write(&r->ipc, r->now, s->address, s->width, s->value);
        } else if (s->kind == STATEMENT_UNTIL) {
            d = with(d, (statement_mismatch(s, poll_until(r, s)) != 0) == s->unequal);
        } else if (s->kind == STATEMENT_READ) {
            uint32_t value = ferry_ql_ipc_read(&r->ipc, r->now, s->address, s->width);
            d = with(d, s->expects ? value & s->mask : 0);
        } else {
            d = play_link(r, s, delays[which].bit, d);
        }
    }
    return d;
}

void ql_rehearsals_begin(ql_rehearsals *r, const ferry_ql_ipc_config *config) {
    /* A random number, and the B that a guest always sends last. */
    static const uint8_t earlier_use[] = {0xE, 0xF, 0xF, 0xF, 0xF, 0xB};
    for (int which = 0; which < REHEARSAL_COUNT; which++) {
        struct ql_rehearsal *one = &r->each[which];
        one->now = 0;
        ferry_ql_ipc_init(&one->ipc, config);
        if (which == AS_WRITTEN) {
            continue;
        }
        ferry_ql_ipc_write8(&one->ipc, 0, FERRY_QL_IPC_WRITE, FERRY_QL_IPC_WRITE_RELEASE);
        for (size_t i = 0; i < sizeof earlier_use; i++) {
            exchange(one, earlier_use[i], 0);
        }
        one->now = USED_UNTIL;
    }
}

const char *ql_rehearse(ql_rehearsals *r, const statement *s) {
    digest written = play(r, AS_WRITTEN, s);
    if (play(r, ON_A_USED_IPC, s) != written) {
        return "it leans on power-on, and QDOS has used the IPC";
    }
    if (play(r, BY_A_QUICK_GUEST, s) != written || play(r, BY_A_SLOW_GUEST, s) != written) {
        return QL_NO_EXACT_TIME;
    }
    return NULL;
}

void ql_rehearse_as_written(ql_rehearsals *r, const statement *s) {
    play(r, AS_WRITTEN, s);
    r->each[ON_A_USED_IPC].now = USED_UNTIL + r->each[AS_WRITTEN].now;
}
