/* Guest accesses. Each is cut into aligned pieces that have one owner, and every byte keeps its
 * address, whatever the byte orders of the engine and the device. */
#include "adapters/unicorn/attachment.h"

typedef struct piece {
    const ferry_unicorn_attachment *owner; /* NULL for other hardware */
    uint32_t size;
    uint8_t shared_bits[4];
} piece;

static uint64_t join(const uint8_t *bytes, uint32_t size, bool big_endian) {
    uint64_t value = 0;
    for (uint32_t i = 0; i < size; i++) {
        value = value << 8 | bytes[big_endian ? i : size - 1 - i];
    }
    return value;
}

static void split(uint64_t value, uint8_t *bytes, uint32_t size, bool big_endian) {
    for (uint32_t i = 0; i < size; i++) {
        bytes[big_endian ? size - 1 - i : i] = (uint8_t)(value >> (8 * i));
    }
}

/* `unless` is the flag with which a register leaves this direction to other hardware. */
static const ferry_unicorn_attachment *owner_of(const ferry_unicorn_bus *bus, uint64_t address,
                                                uint32_t unless, uint8_t *shared_bits) {
    for (const ferry_unicorn_attachment *a = bus->attachments; a; a = a->next) {
        for (const ferry_register *r = a->registers; r != a->registers + a->register_count; r++) {
            if (!(r->flags & unless) && ferry_unicorn_covers(a, r, address, 1)) {
                *shared_bits = (uint8_t)r->shared_bits;
                return a;
            }
        }
    }
    *shared_bits = UINT8_MAX;
    return NULL;
}

static piece first_piece(const ferry_unicorn_bus *bus, uint64_t address, uint32_t size,
                         uint32_t unless) {
    piece p = {0};
    p.owner = owner_of(bus, address, unless, &p.shared_bits[0]);
    uint32_t same = 1;
    while (same < size && same < 4 &&
           owner_of(bus, address + same, unless, &p.shared_bits[same]) == p.owner) {
        same++;
    }
    p.size = 4;
    while (p.size > same || address % p.size != 0) {
        p.size /= 2;
    }
    return p;
}

static ferry_time time_of(const ferry_unicorn_device *instance) {
    return instance->now ? instance->now(instance->user) : 0;
}

static void update_at(ferry_unicorn_device *instance, ferry_time now) {
    const ferry_device *device = instance->device;
    instance->next_event = device->advance ? device->advance(instance->self, now) : FERRY_NEVER;
    if (!instance->output_changed || instance->attachments == 0) {
        return;
    }
    for (uint32_t output = 0; output < device->output_count; output++) {
        uint32_t kind = device->outputs[output].kind;
        if (kind == FERRY_OUTPUT_MEMORY) {
            continue;
        }
        uint32_t value = device->get(instance->self, now, output, 0);
        if (value != instance->levels[output]) {
            instance->levels[output] = kind == FERRY_OUTPUT_PULSES ? 0 : value;
            instance->output_changed(instance->user, output, value);
        }
    }
}

void ferry_unicorn_update(ferry_unicorn_device *device) {
    update_at(device, time_of(device));
}

static void read_piece(const ferry_unicorn_bus *bus, const piece *p, uint64_t address,
                       uint8_t *bytes) {
    uint64_t shared = join(p->shared_bits, p->size, bus->big_endian);
    if (p->owner) {
        ferry_unicorn_device *instance = p->owner->device;
        ferry_time now = time_of(instance);
        uint32_t value =
            instance->device->read(instance->self, now, p->owner->port,
                                   (uint32_t)(address - p->owner->offset), 8 * p->size);
        split(value, bytes, p->size, instance->device->big_endian);
        update_at(instance, now);
    }
    if (shared != 0 && bus->other_read) {
        uint64_t others = bus->other_read(bus->user, address, p->size) & shared;
        split(join(bytes, p->size, bus->big_endian) | others, bytes, p->size, bus->big_endian);
    }
}

static void write_piece(const ferry_unicorn_bus *bus, const piece *p, uint64_t address,
                        const uint8_t *bytes) {
    if (p->owner) {
        ferry_unicorn_device *instance = p->owner->device;
        ferry_time now = time_of(instance);
        instance->device->write(instance->self, now, p->owner->port,
                                (uint32_t)(address - p->owner->offset), 8 * p->size,
                                (uint32_t)join(bytes, p->size, instance->device->big_endian));
        update_at(instance, now);
    } else if (bus->other_write) {
        bus->other_write(bus->user, address, p->size,
                         (uint32_t)join(bytes, p->size, bus->big_endian));
    }
}

uint64_t ferry_unicorn_page_read(uc_engine *engine, uint64_t offset, unsigned size, void *page) {
    const ferry_unicorn_page *on = page;
    uint8_t bytes[sizeof(uint64_t)] = {0};
    (void)engine;
    for (uint32_t done = 0; done < size;) {
        uint64_t address = on->address + offset + done;
        piece p = first_piece(on->bus, address, size - done, FERRY_REGISTER_NO_READ);
        read_piece(on->bus, &p, address, bytes + done);
        done += p.size;
    }
    return join(bytes, size, on->bus->big_endian);
}

void ferry_unicorn_page_write(uc_engine *engine, uint64_t offset, unsigned size, uint64_t value,
                              void *page) {
    const ferry_unicorn_page *on = page;
    uint8_t bytes[sizeof(uint64_t)] = {0};
    (void)engine;
    split(value, bytes, size, on->bus->big_endian);
    for (uint32_t done = 0; done < size;) {
        uint64_t address = on->address + offset + done;
        piece p = first_piece(on->bus, address, size - done, FERRY_REGISTER_NO_WRITE);
        write_piece(on->bus, &p, address, bytes + done);
        done += p.size;
    }
}
