/* What the files of the nds-card profile share. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_MOVES_MOVES_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_MOVES_MOVES_H

#include "ferry/nds_card.h"
#include "fuzz/engine/script.h"

/* The two sizes of `key1-table`. */
#define CARD_TABLE_SIZE 0x1048U
#define CARD_BIOS_SIZE 0x4000U

#define CARD_HEADER_GAME_CODE 0x0CU
#define CARD_HEADER_UNIT 0x12U
#define CARD_HEADER_DSI_START 0x92U
#define CARD_HEADER_SAVE_START 0x96U

static inline uint32_t card_header_halfword(const script *s, uint32_t offset) {
    return script_data_byte(s, "image", offset) | (uint32_t)script_data_byte(s, "image", offset + 1)
                                                      << 8;
}

/* ROMCTRL's length field. */
#define CARD_NO_DATA 0x00000000U
#define CARD_ONE_BLOCK 0x01000000U
#define CARD_ONE_PAGE 0x04000000U
#define CARD_ONE_WORD 0x07000000U

#define CARD_KEY2_DATA (FERRY_NDS_CARD_ROMCTRL_KEY2_ENABLE | FERRY_NDS_CARD_ROMCTRL_KEY2_DATA)
#define CARD_KEY2_ALL (CARD_KEY2_DATA | FERRY_NDS_CARD_ROMCTRL_KEY2_COMMAND)

/* transfers.c. A command's first byte is its top byte. */
uint32_t card_move_cpu(script *s);
uint32_t card_move_timing(script *s);
void card_move_start(script *s, uint32_t cpu, uint64_t command, uint32_t control);
/* Starts a transfer and sees it to its end. */
void card_move_run(script *s, uint32_t cpu, uint64_t command, uint32_t control);
void card_move_read(script *s);
void card_move_write(script *s);
void card_move_take_words(script *s);
void card_move_give_words(script *s);
void card_move_disturb(script *s);
void card_move_many_transfers(script *s);

/* key1.c */
uint64_t card_encrypt_command(const script *s, uint64_t clear);

/* boot.c */
void card_move_boot(script *s);
void card_move_restart_and_boot(script *s);
void card_move_key1_command(script *s);

/* nand.c. On another kind of card each makes some other move. */
bool card_has_nand_save(const script *s);
void card_move_nand_write(script *s);
void card_move_nand_command(script *s);

/* saves.c */
void card_move_infrared_command(script *s);
void card_move_save_write(script *s);
void card_move_save_read(script *s);
void card_move_save_command(script *s);
void card_move_spi_byte(script *s);
void card_move_long_save_command(script *s);
void card_move_many_save_commands(script *s);

#endif
