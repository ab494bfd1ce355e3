/* An emulator's own DS IPC block, wrapped as a plugin for ferry. To test yours, replace the
 * first half with your header, and point the second half at your functions.
 *
 *   cc -shared -fPIC -Iplugin/include examples/plugin/my_ipc.c -o mine.so
 *   tools/ferry test --plugin ./mine.so
 */
#include "ferry/device.h"

/* ---- The emulator's code. It has one bug, a common one, for ferry to find. ---- */

typedef struct cpu_io {
    uint32_t sync, cnt, interrupt_flags, last;
    uint32_t inbox[16], head, count;
} cpu_io;

static uint32_t irq_levels(const cpu_io *own, const cpu_io *peer) {
    return ((own->cnt & 0x4) && peer->count == 0 ? 1U << 17 : 0) |
           ((own->cnt & 0x400) && own->count != 0 ? 1U << 18 : 0);
}

static uint32_t receive(cpu_io *own, cpu_io *peer) {
    if (!(own->cnt & 0x8000)) {
        return own->count ? own->inbox[own->head] : own->last;
    }
    if (own->count == 0) {
        own->cnt |= 0x4000;
        return 0;
    }
    own->last = own->inbox[own->head];
    own->head = (own->head + 1) % 16;
    own->count--;
    peer->interrupt_flags |= irq_levels(peer, own) & 1U << 17;
    return own->last;
}

static uint32_t io_read(cpu_io *own, cpu_io *peer, uint32_t address) {
    switch (address) {
    case 0x04000180: return own->sync | (peer->sync >> 8 & 0xF);
    case 0x04000184:
        return own->cnt | (peer->count == 0 ? 0x1 : 0) | (peer->count == 16 ? 0x2 : 0) |
               (own->count == 0 ? 0x100 : 0) | (own->count == 16 ? 0x200 : 0);
    default: return 0;
    }
}

static void io_write(cpu_io *own, cpu_io *peer, uint32_t address, uint32_t value, uint32_t lanes) {
    uint32_t own_before = irq_levels(own, peer);
    uint32_t peer_before = irq_levels(peer, own);
    uint32_t bits = value & lanes;
    if (address == 0x04000180) {
        own->sync = (own->sync & ~lanes) | (bits & 0x4F00);
        peer->interrupt_flags |= (bits & 0x2000) && (peer->sync & 0x4000) ? 1U << 16 : 0;
    } else if (address == 0x04000184) {
        own->cnt = (own->cnt & ~(lanes & 0x8404) & ~(bits & 0x4000)) | (bits & 0x8404);
        if (bits & 0x8) {
            peer->count = peer->last = 0;
        }
    } else if (address == 0x04000188 && (lanes & 1) && (own->cnt & 0x8000)) {
        if (peer->count == 16) {
            own->cnt |= 0x4000;
        } else {
            peer->inbox[(peer->head + peer->count++) % 16] = value;
        }
    }
    own->interrupt_flags |= irq_levels(own, peer) & ~own_before;
    peer->interrupt_flags |= irq_levels(peer, own) & ~peer_before;
}

/* ---- The wrapper. Port 0 is the ARM9 and port 1 the ARM7. ---- */

static ferry_error wrap_init(void *self, const ferry_setup *setup) {
    (void)self; /* it arrives zeroed, which is this emulator's power-on state */
    (void)setup;
    return NULL;
}

static uint32_t wrap_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                          uint32_t width) {
    (void)now;
    cpu_io *io = self;
    if (address == 0x04100000 && width == 32) {
        return receive(&io[port], &io[!port]);
    }
    return io_read(&io[port], &io[!port], address & ~3U) >> (address % 4 * 8);
}

static void wrap_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
                       uint32_t value) {
    (void)now;
    cpu_io *io = self;
    uint32_t mask = UINT32_MAX >> (32 - width);
    uint32_t on_every_lane = value * (UINT32_MAX / mask);
    io_write(&io[port], &io[!port], address & ~3U, on_every_lane, mask << (address % 4 * 8));
}

/* `output` indexes the list below. An interrupt output gives the requests since it was last got. */
static uint32_t wrap_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    (void)now;
    (void)offset;
    cpu_io *io = self;
    uint32_t requested = io[output].interrupt_flags;
    io[output].interrupt_flags = 0;
    return requested;
}

static const ferry_output outputs[] = {{.name = "arm9.irq"}, {.name = "arm7.irq"}};

static const ferry_device ipc = {
    .name = "nds-ipc",
    .outputs = outputs,
    .output_count = FERRY_COUNT(outputs),
    .size = 2 * sizeof(cpu_io),
    .init = wrap_init,
    .read = wrap_read,
    .write = wrap_write,
    .get = wrap_get,
};

const ferry_plugin *ferry_plugin_entry(void) {
    static const ferry_device *const devices[] = {&ipc};
    static const ferry_plugin plugin = {FERRY_INTERFACE_VERSION, "mine", "1", devices, 1};
    return &plugin;
}
