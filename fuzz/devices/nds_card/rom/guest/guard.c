#include "fuzz/devices/nds_card/rom/guest/guard.h"

#include "fuzz/devices/nds_card/rom/guest/slot.h"

#define OWN_HASH (*(const volatile uint32_t *)(NDS_ARM9_BASE + HASH_OFFSET))

static slot_content content;

static bool was_removed(uint32_t cpu) {
    return (cpu_read(cpu, INTERRUPT_FLAGS, 32) & IF_REMOVED) != 0;
}

/* Asks for the chip ID as a game would, and again without descrambling the answer. Either way a
 * card that uses KEY2 gets the true command. */
static bool link_is_clear(void) {
    uint32_t romctrl = READ_A_WORD | ROMCTRL_OF_A_GAME;
    JOB_WORDS[0] = UINT32_MAX;
    slot_read(ARM9, COMMAND_ID, 0, romctrl);
    uint32_t id = JOB_WORDS[0];
    slot_read(ARM9, COMMAND_ID, 0, romctrl & ~ROMCTRL_DESCRAMBLE);
    return JOB_WORDS[0] == id || JOB_WORDS[0] == UINT32_MAX;
}

/* The seal ends in zeros, so it also leaves the port as it is at power-on. */
static bool has_seal(void) {
    bool matches = slot_read(ARM9, COMMAND_READ, CARD_SEAL, READ_A_BLOCK) &&
                   JOB_WORDS[0] == OWN_HASH && JOB_WORDS[1] == SEAL_MARK;
    for (uint32_t i = 2; i < BLOCK_WORDS; i++) {
        matches &= JOB_WORDS[i] == 0;
    }
    return matches;
}

static bool has_whole_image(void) {
    uint32_t hash = 0;
    for (uint32_t block = CARD_DATA; block < CARD_SIZE; block += CARD_BLOCK) {
        if (!slot_read(ARM9, COMMAND_READ, block, READ_A_BLOCK)) {
            return false;
        }
        for (uint32_t i = 0, at = block; i < BLOCK_WORDS; i++, at += 4) {
            bool is_hash = at == CARD_SEAL || at == CARD_PROGRAMS + HASH_OFFSET;
            hash = card_hash_with(hash, is_hash ? JOB_WORDS[i] ^ OWN_HASH : JOB_WORDS[i]);
        }
    }
    return hash == OWN_HASH;
}

slot_content guard_look(void) {
    if (content > OWN_CARD) {
        return content;
    }
    bool is_known = content == OWN_CARD && guard_holds(ARM9, ARM7);
    if (!is_known) {
        cpu_write(ARM9, INTERRUPT_FLAGS, 32, IF_REMOVED);
        cpu_write(ARM7, INTERRUPT_FLAGS, 32, IF_REMOVED);
        if (!link_is_clear()) {
            return content = SCRAMBLED_CARD;
        }
        is_known = has_seal() && has_whole_image();
    }
    return content = is_known && has_seal() ? OWN_CARD : OTHER_CARD;
}

bool guard_holds(uint32_t cpu, uint32_t other_cpu) {
    return content == OWN_CARD && !was_removed(cpu) &&
           (other_cpu == cpu || !was_removed(other_cpu));
}
