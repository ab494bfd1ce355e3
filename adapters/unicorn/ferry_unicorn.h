/* Attaches any ferry_device, ferry's own or not, to a Unicorn 2 engine as MMIO (docs/unicorn.md).
 *
 * Start each struct from all zeros and fill in its public fields. Neither may move while attached.
 * Attach and detach only while the engine is stopped, and never from a callback. */
#ifndef FERRY_UNICORN_H
#define FERRY_UNICORN_H

#include "ferry/device.h"

#include <unicorn/unicorn.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One instance of a device. It may be attached many times: at each port, on several engines, or at
 * a mirror. */
typedef struct ferry_unicorn_device {
    const ferry_device *device;
    void *self; /* initialised by the host */
    const ferry_setting
        *settings; /* as given to init, and read when attaching; NULL for defaults */

    /* The time in the device's cycles. NULL keeps it at 0. */
    ferry_time (*now)(void *user);
    /* Called when outputs[output] is a level that has changed (from 0, at first), or has pulses,
     * which the adapter has now collected. With NULL, outputs are left for the host to get. */
    void (*output_changed)(void *user, uint32_t output, uint32_t value);
    void *user;

    /* For the host to read: call ferry_unicorn_update by this time. Any access may change it. */
    ferry_time next_event;

    /* Private. */
    uint32_t *levels;
    uint32_t attachments;
} ferry_unicorn_device;

/* The devices on one engine. Unicorn maps whole pages, so those that share one share a bus. */
typedef struct ferry_unicorn_bus {
    uc_engine *engine;

    /* The rest of those pages, and the bits of a register that other hardware drives. `size` is 1,
     * 2 or 4 bytes, and values are as in Unicorn's own MMIO callbacks. With NULL, such reads give 0
     * and such writes are ignored. */
    uint32_t (*other_read)(void *user, uint64_t address, uint32_t size);
    void (*other_write)(void *user, uint64_t address, uint32_t size, uint32_t value);
    void *user;

    /* Private. */
    struct ferry_unicorn_attachment *attachments;
    struct ferry_unicorn_page *pages;
    size_t page_size;
    bool big_endian;
} ferry_unicorn_bus;

/* Maps the device's registers, as `port` sees them, at their addresses plus `offset`, and then
 * updates it. A refusal changes nothing. */
ferry_error ferry_unicorn_attach(ferry_unicorn_bus *bus, ferry_unicorn_device *device,
                                 uint32_t port, uint64_t offset);

/* Takes every attachment of `device` off this bus, or with NULL of all devices, and unmaps the
 * pages that nothing else needs. Call it before uc_close. */
void ferry_unicorn_detach(ferry_unicorn_bus *bus, ferry_unicorn_device *device);

/* Brings an attached device up to now, calls output_changed, and sets next_event. Every guest
 * access does this. Call it after driving an input, a reset or a load, and at next_event. */
void ferry_unicorn_update(ferry_unicorn_device *device);

#ifdef __cplusplus
}
#endif

#endif
