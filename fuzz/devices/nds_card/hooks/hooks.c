/* What nds-card adds to the replay. */
#include "fuzz/hooks/hooks.h"
#include "fuzz/devices/nds_card/hooks/any_call.h"
#include "fuzz/devices/nds_card/hooks/any_config.h"
#include "fuzz/devices/nds_card/hooks/behind_host.h"

enum { HEADER_SIZE = 0x200, SECURE_AREA = 0x4000 };

/* The header, then the secure area: the card parses nothing else. */
static size_t image_offset(size_t index) {
    return index < HEADER_SIZE ? index : index - HEADER_SIZE + SECURE_AREA;
}

const replay_hooks nds_card_hooks = {
    .variants = {{"behind a host's cartridge", card_behind_host}},
    .decodes = ferry_nds_card_decodes,
    .init_from = card_init_from,
    .call_from = card_call_from,
    .image_offset = image_offset,
};
