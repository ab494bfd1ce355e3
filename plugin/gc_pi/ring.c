/* Bursts. One that ends a run is checked in full, and measures the next run; the rest are copies.
 */
#include "ferry/gc_pi.h"
#include "plugin/common/internal.h"
#include "plugin/gc_pi/layout.h"

/* The RAM at `address`, and in `room` the bytes of whole slots from there to the end of its bank.
 * NULL and 0 if there is no whole slot (PI-16b). */
static uint8_t *pi_find_slots(const ferry_gc_pi_config *config, uint32_t address, uint32_t *room) {
    bool second = address >= FERRY_GC_PI_RAM2_ADDRESS;
    uint32_t offset = address % FERRY_GC_PI_RAM2_ADDRESS;
    uint32_t size = (uint32_t)(second ? config->ram2_size : config->ram_size);
    size -= size % FERRY_GC_PI_BURST_SIZE;
    if (offset >= size) {
        *room = 0;
        return NULL;
    }
    *room = size - offset;
    return (second ? config->ram2 : config->ram) + offset;
}

static void pi_checked_burst(ferry_gc_pi *pi, const uint8_t *bytes) {
    const pi_layout *layout = pi_layout_of(pi);
    uint32_t last = (pi->end - layout->end_gap) & layout->field; /* PI-11, PI-29 */
    uint32_t current = pi->run.current_at_stop;
    uint32_t room;
    uint8_t *slot = pi_find_slots(&pi->config, current, &room);
    if (slot) {
        memcpy(slot, bytes, FERRY_GC_PI_BURST_SIZE); /* PI-10 */
    } else {
        pi->dropped = true;
    }
    if (current == last) {
        current = pi->start;
        pi->wrapped = layout->wrapped; /* PI-13 */
    } else {
        current = (current + FERRY_GC_PI_BURST_SIZE) & layout->field; /* PI-16 */
    }

    /* The run stops short of the first slot after which Current does not simply grow. */
    uint32_t ahead = (current <= last ? last : layout->field) - current;
    slot = pi_find_slots(&pi->config, current, &room);
    room = room < ahead ? room : ahead;
    pi->run.next = slot;
    pi->run.stop = slot ? slot + room : NULL;
    pi->run.current_at_stop = current + room;
    pi->run.count_at_stop += 1 + room / FERRY_GC_PI_BURST_SIZE;
}

void ferry_gc_pi_bursts(ferry_gc_pi *pi, const uint8_t *bytes, size_t count) {
    for (;;) {
        size_t fit = ferry_gc_pi_private_room(pi) / FERRY_GC_PI_BURST_SIZE;
        size_t size = (fit < count ? fit : count) * FERRY_GC_PI_BURST_SIZE;
        if (size != 0) {
            memcpy(pi->run.next, bytes, size);
            pi->run.next += size;
        }
        if (count <= fit) {
            return;
        }
        pi_checked_burst(pi, bytes + size);
        bytes += size + FERRY_GC_PI_BURST_SIZE;
        count -= fit + 1;
    }
}
