/* The rules, and the parts of the state that fuzz/oracle/notes.h keeps a rule for. A rule that
 * acts as time passes, or that matters only if its result is read, is marked and not cited. A
 * disputed one is also used wherever another choice would change more than the marked parts. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_PARTS_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_PARTS_H

#include "fuzz/oracle/oracle.h"

enum {
#define RULE RULE_INDEX
#include "fuzz/devices/nds_card/oracle/rules.inc"
#undef RULE
};

/* Each CPU has one of these, and own() in slot.h picks it. */
#define EACH_CPU(number) (ORACLE_PART(2 * (number)) | ORACLE_PART(2 * (number) + 1))
#define ARM9_PARTS 0x5555555555555555U /* the even ones */
#define ROMCTRL_BITS EACH_CPU(0)       /* its stored bits, except the next two */
#define RESB EACH_CPU(1)               /* ROMCTRL bit 29 */
#define BUSY EACH_CPU(2)               /* ROMCTRL bit 31 */
#define DRQ EACH_CPU(3)                /* ROMCTRL bit 23 */
#define THIS_TRANSFER EACH_CPU(4)      /* how far the latest transfer has got */
#define NEXT_TRANSFER EACH_CPU(5)      /* whether the bus is free for another */
#define WORDS EACH_CPU(6)              /* those that the transfer brings in */
#define DONE_IRQ EACH_CPU(7)           /* IF.19 */
#define SEEDS EACH_CPU(8)              /* all four registers */
#define AUXSPICNT_BITS EACH_CPU(9)     /* its stored bits */
#define SPI_TIMER EACH_CPU(10)         /* AUXSPICNT bit 7 */
#define EXCHANGE EACH_CPU(11)          /* the byte that the SPI reply belongs to */
#define REPLY_BIT_0 EACH_CPU(12)       /* the reply, in the pieces of a status byte */
#define REPLY_BIT_1 EACH_CPU(13)
#define REPLY_BITS_2_7 EACH_CPU(14)
#define REMEMBERED EACH_CPU(15)   /* the word */
#define EARLIER_WORD EACH_CPU(26) /* the older of two in the buffer; WORDS has gone on past it */

/* There is only one of each of these. */
#define WIDTH ORACLE_PART(32)            /* of the access being made */
#define CONSOLE_KEY2 ORACLE_PART(33)     /* the console's generator */
#define CARD_KEY2 ORACLE_PART(34)        /* the card's */
#define STREAM ORACLE_PART(35)           /* the card's answer to its latest command */
#define CARD_MODE ORACLE_PART(36)        /* raw, KEY1 or main */
#define SELECTION ORACLE_PART(37)        /* where the next save command starts */
#define SAVE_COMMAND ORACLE_PART(38)     /* the open one, from its opcode to its release */
#define LATCH ORACLE_PART(39)            /* WEL */
#define PROTECTION ORACLE_PART(40)       /* status bits 2-7 */
#define WRITE_TIME ORACLE_PART(41)       /* status bit 0 */
#define SLEEP ORACLE_PART(42)            /* whether flash is asleep */
#define SAVE_BYTE ORACLE_PART(43)        /* the one that is being shown or sent */
#define DMA_SUM ORACLE_PART(44)          /* the output */
#define FLUSHED ORACLE_PART(45)          /* both outputs */
#define WHOLE_SAVE ORACLE_PART(46)       /* with the card's SPI replies; a doubt here stays */
#define INFRARED_COMMAND ORACLE_PART(47) /* the controller's open one */
#define CARD_IN_STEP ORACLE_PART(48)     /* whether the card answers, and a NAND card's window */
#define NAND_WRITABLE ORACLE_PART(49)    /* WE */
#define NAND_BUFFER ORACLE_PART(50)      /* its bytes and its page */

#define SAVE_CHIP (SELECTION | SAVE_COMMAND | LATCH | PROTECTION | WRITE_TIME | SLEEP | WHOLE_SAVE)
#define REPLY (REPLY_BIT_0 | REPLY_BIT_1 | REPLY_BITS_2_7)
/* After a disputed step in a transfer, another device may be ahead or behind in all of these. */
#define PROGRESS (THIS_TRANSFER | NEXT_TRANSFER | DONE_IRQ)

/* One part keeps its rule, unless one of `from` is disputed or outside the model. */
static inline void inherit_doubts(oracle_notes *notes, oracle_parts part, oracle_parts from) {
    if (oracle_doubts(notes, from)) {
        oracle_mark(notes, oracle_rule_behind(notes, part), part, oracle_doubts(notes, from));
    }
}

#endif
