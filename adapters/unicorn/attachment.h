/* What attaching builds, and guest accesses consult. */
#ifndef FERRY_UNICORN_ATTACHMENT_H
#define FERRY_UNICORN_ATTACHMENT_H

#include "adapters/unicorn/ferry_unicorn.h"

typedef struct ferry_unicorn_attachment {
    struct ferry_unicorn_attachment *next;
    ferry_unicorn_device *device;
    uint32_t port;
    uint64_t offset;
    uint32_t register_count;
    ferry_register registers[]; /* those that the settings put on the bus */
} ferry_unicorn_attachment;

typedef struct ferry_unicorn_page {
    struct ferry_unicorn_page *next;
    ferry_unicorn_bus *bus;
    uint64_t address;
} ferry_unicorn_page;

/* Whether the register has any of the `size` guest addresses from `address`. */
static inline bool ferry_unicorn_covers(const ferry_unicorn_attachment *attachment,
                                        const ferry_register *r, uint64_t address, uint64_t size) {
    uint64_t first = attachment->offset + r->address;
    return address - first < r->size || first - address < size;
}

/* Unicorn's callbacks for a ferry_unicorn_page. */
uint64_t ferry_unicorn_page_read(uc_engine *engine, uint64_t offset, unsigned size, void *page);
void ferry_unicorn_page_write(uc_engine *engine, uint64_t offset, unsigned size, uint64_t value,
                              void *page);

#endif
