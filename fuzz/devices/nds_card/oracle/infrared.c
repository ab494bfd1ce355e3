#include "fuzz/devices/nds_card/oracle/infrared.h"

enum { OP_PASS_ON = 0x00, OP_FETCH = 0x01, OP_FIRST_MEMORY = 0x03, OP_LAST_MEMORY = 0x07 };
enum { OP_VERSION = 0x08, VERSION = 0xAA, OP_FLASH_ID = 0x9F };

bool infrared_passes_on(const infrared_controller *controller) {
    return controller->has_command && controller->command == OP_PASS_ON;
}

static void take_first_byte(infrared_controller *controller, uint8_t byte) {
    if (!controller->selected) {
        controller->selected = true;
        /* Not cited, so that a fault in the save chip goes by the chip's own rule. */
        oracle_use(controller->notes, CARD_72);
        oracle_mark(controller->notes, CARD_72, INFRARED_COMMAND, SELECTION);
    }
    if (controller->old_firmware && byte >= OP_VERSION) {
        oracle_use(controller->notes, CARD_73C);
        oracle_mark(controller->notes, CARD_73C, INFRARED_COMMAND, 0);
        return;
    }
    controller->has_command = true;
    controller->command = byte;
    controller->replies = 0;
}

/* CARD-73, CARD-73b */
static uint8_t reply_to(uint8_t op, uint64_t index) {
    static const uint8_t id[] = {0x01, 0xF0};
    if (op == OP_FLASH_ID && index < sizeof id) {
        return id[index];
    }
    return op == OP_VERSION ? VERSION : 0;
}

uint8_t infrared_exchange(infrared_controller *controller, uint8_t byte, oracle_parts reply) {
    oracle_notes *notes = controller->notes;
    if (!controller->has_command) {
        oracle_mark(notes, controller->selected ? CARD_73C : CARD_73B, reply, 0);
        take_first_byte(controller, byte);
        return 0;
    }
    const uint8_t op = controller->command;
    const uint64_t index = controller->replies++;
    if ((op == OP_FETCH && index < 2) || (op == OP_VERSION && index == 0)) {
        oracle_apply(notes, CARD_73, reply, INFRARED_COMMAND | SELECTION);
    } else if (op >= OP_FIRST_MEMORY && op <= OP_LAST_MEMORY) {
        oracle_mark(notes, ORACLE_OUTSIDE, reply, 0);
    } else {
        oracle_mark(notes, CARD_73B, reply, 0);
    }
    return reply_to(op, index);
}

void infrared_release(infrared_controller *controller) {
    controller->selected = controller->has_command = false;
}

void infrared_lose_power(infrared_controller *controller) {
    oracle_use_if(controller->notes, CARD_64C, controller->selected);
    oracle_mark(controller->notes, CARD_64C, controller->selected ? SELECTION : 0, 0);
    infrared_release(controller);
}
