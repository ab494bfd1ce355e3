#include "fuzz/trace/link.h"

#include "fuzz/trace/description.h"

static statement byte_access(const trace_case *current, statement_kind kind, const char *name) {
    return (statement){
        .kind = kind, .times = 1, .width = 8, .address = register_named(current, name)->address};
}

statement link_poll(const trace_case *current) {
    statement poll = byte_access(current, STATEMENT_UNTIL, current->device->link->status_register);
    poll.expects = true;
    poll.mask = current->device->link->busy_bit;
    return poll;
}

link_nibble link_begin(const trace_case *current, bool receiving, uint32_t nibble) {
    const ferry_link *link = current->device->link;
    return (link_nibble){byte_access(current, STATEMENT_WRITE, link->write_register),
                         link_poll(current), 0x10, receiving ? 0xF : nibble, link};
}

bool link_next_bit(link_nibble *n) {
    n->bit >>= 1;
    n->write.value = n->sent & n->bit ? n->link->one : n->link->zero;
    return n->bit != 0;
}
