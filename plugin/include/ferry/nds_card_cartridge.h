/* What the DS slot's controller needs of a cartridge. Fill this in to put your own cartridge behind
 * ferry's controller (ferry/nds_card.h); ferry's own card is connected in the same way.
 *
 * The controller calls these from inside its own functions, only while the cartridge is inserted.
 * They must not call the controller. A cartridge sees one transfer at a time, from the slot's
 * owner, and none while it is held in reset. It has no timing to keep, and does KEY1 itself. */
#ifndef FERRY_NDS_CARD_CARTRIDGE_H
#define FERRY_NDS_CARD_CARTRIDGE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Start from all zeros: later releases may append optional entries. */
typedef struct ferry_nds_card_cartridge {
    /* A transfer starts. command[0] is the first byte on the wire. */
    void (*start)(void *context, const uint8_t command[8]);
    /* The next four bytes of a read, the first in bits 0-7. Words are asked for in order, as late
     * as possible: usually when the guest takes them. */
    uint32_t (*receive)(void *context);
    /* Optional: the same as `count` calls of `receive`, into 4 * count bytes in wire order. */
    void (*receive_many)(void *context, uint8_t *bytes, uint32_t count);
    /* The next four bytes of a write. */
    void (*transmit)(void *context, uint32_t word);
    /* The transfer has ended, or the guest has cut it short. */
    void (*finish)(void *context);
    /* Optional, and called only with `key2` on: this many dummy bytes were clocked. With `key2`
     * off, every byte above is in clear. With it on they are as on the wire, and the cartridge runs
     * its own end of KEY2. */
    void (*gap)(void *context, uint32_t clocks);

    /* The reset line has been pulled: go back to raw mode. */
    void (*reset)(void *context);
    /* The cartridge is being removed, or the console reset. A transfer or an SPI command that is
     * under way gets no `finish` or `spi_release`. */
    void (*power_off)(void *context);

    /* The save chip: one select, one or more exchanges, one release. With no chip, reply FF. */
    void (*spi_select)(void *context);
    uint8_t (*spi_exchange)(void *context, uint8_t byte);
    void (*spi_release)(void *context);
} ferry_nds_card_cartridge;

#ifdef __cplusplus
}
#endif

#endif
