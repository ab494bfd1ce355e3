#include "fuzz/devices/nds_card/rom/survey.h"

#include "fuzz/devices/nds_card/rom/actions.h"
#include "fuzz/devices/nds_card/rom/card_map.h"
#include "fuzz/devices/nds_card/rom/options.h"

enum { SHORT_GAP = 0x20, STATUS_OF_EVERY_CHIP = 0x03, SPI_READ = 0x03, SPI_OTHER_READ = 0x0B };

bool access_has(const statement *s, uint32_t address) {
    return address - align_to_width(s->address, s->width) < s->width / 8;
}

static uint32_t byte_at(const statement *s, uint32_t address) {
    return s->value >> 8 * (address - align_to_width(s->address, s->width)) & 0xFF;
}

bool access_starts_transfer(const statement *s) {
    return s->kind == STATEMENT_WRITE && access_has(s, ROMCTRL + 3) &&
           byte_at(s, ROMCTRL + 3) >> 7 != 0;
}

static uint32_t merged(uint32_t old, const statement *s, uint32_t address, uint32_t size) {
    for (uint32_t i = 0; i < size; i++) {
        if (access_has(s, address + i)) {
            old = (old & ~(0xFFU << 8 * i)) | byte_at(s, address + i) << 8 * i;
        }
    }
    return old;
}

static const char *start_transfer(survey *v, const struct surveyed_cpu *cpu) {
    bool is_keyed = v->has_key && (cpu->romctrl & ROMCTRL_KEY2);
    bool is_known = (cpu->command[0] == COMMAND_READ || cpu->command[0] == COMMAND_ID) &&
                    !(is_keyed && (cpu->romctrl & ROMCTRL_SCRAMBLE));
    if (v->in_suite && !is_known) {
        return "its command could stop a real card for good";
    }
    v->needs |= NEEDS_CLEAR_LINK;
    v->needs |= !is_known || is_keyed || (cpu->romctrl & ROMCTRL_WRITE) ? NEEDS_OWN_CARD : 0;
    v->needs |= (cpu->romctrl & ROMCTRL_GAP1) > SHORT_GAP ? NEEDS_LONG_REST : 0;
    if (is_keyed) {
        v->needs |= v->options.settings[OPTION_KEY2].number ? NEEDS_KEY2 : NEEDS_NO_KEY2;
    }
    if (!v->other_words) {
        v->other_words = options_answer_differs(&v->options, cpu->command);
    }
    v->has_left_the_pattern |= !command_reads_pattern(cpu->command);
    return NULL;
}

static const char *note_save_byte(survey *v, uint32_t address) {
    for (save_span *span = v->spans; span < v->spans + v->span_count; span++) {
        if (address - span->address <= span->size) {
            span->size += address - span->address == span->size;
            return NULL;
        }
    }
    if (v->span_count == SURVEY_MOST_SPANS) {
        return "it reads more places of the save than a ROM blanks";
    }
    v->spans[v->span_count++] = (save_span){address, 1};
    return NULL;
}

/* The guest blanks what a case reads, since nothing else of the save can show. */
static const char *take_spi_byte(survey *v, uint32_t byte) {
    uint32_t chip = v->options.settings[OPTION_SAVE].number;
    uint32_t address_bytes = address_bytes_of(CHIP(chip));
    uint32_t index = v->spi_count++;
    if (index == 0) {
        v->spi_command = byte;
        v->spi_address = chip == EEPROM_512 && byte == SPI_OTHER_READ;
        v->needs_its_family |= byte < 0x04 || byte > 0x06;
    } else if (index <= address_bytes) {
        v->spi_address = v->spi_address << 8 | byte;
    } else if (v->spi_command == SPI_READ || v->spi_command == SPI_OTHER_READ) {
        return note_save_byte(v, v->spi_address++);
    }
    return NULL;
}

static const char *write_spi(survey *v, const statement *s) {
    struct surveyed_cpu *cpu = &v->cpus[s->port];
    bool is_owner = s->port == v->owner;
    cpu->auxspicnt = merged(cpu->auxspicnt, s, AUXSPICNT, 2);
    const char *cause = NULL;
    if (access_has(s, AUXSPIDATA)) {
        v->needs |= NEEDS_SPI | NEEDS_OWN_CARD;
        if (is_owner && (cpu->auxspicnt & SLOT_ENABLE) && (cpu->auxspicnt & SPI_MODE)) {
            cause = take_spi_byte(v, byte_at(s, AUXSPIDATA));
            v->spi_count = cpu->auxspicnt & SPI_HOLD ? v->spi_count : 0;
        }
    }
    v->spi_count = is_owner && !(cpu->auxspicnt & SPI_MODE) ? 0 : v->spi_count;
    return cause;
}

const char *survey_write(survey *v, const statement *s) {
    struct surveyed_cpu *cpu = &v->cpus[s->port];
    for (uint32_t i = 0; i < sizeof cpu->command; i++) {
        cpu->command[i] = (uint8_t)merged(cpu->command[i], s, COMMAND + i, 1);
    }
    cpu->has_seeds |= s->address >= SEEDS && s->address < DATA_PORT && s->value != 0;
    cpu->romctrl = merged(cpu->romctrl & ~ROMCTRL_LOAD_SEEDS, s, ROMCTRL, 4);
    v->has_key |= cpu->has_seeds && (cpu->romctrl & ROMCTRL_LOAD_SEEDS);
    if (access_starts_transfer(s)) {
        return start_transfer(v, cpu);
    }
    /* New seeds reach a transfer that is under way too (CARD-35b). */
    if (v->has_key && (v->cpus[v->owner].romctrl & ROMCTRL_KEY2) && (v->needs & NEEDS_CLEAR_LINK)) {
        v->needs |= NEEDS_OWN_CARD;
        v->needs |= v->options.settings[OPTION_KEY2].number ? NEEDS_KEY2 : NEEDS_NO_KEY2;
    }
    const char *cause = NULL;
    for (uint32_t i = 0; i < s->times && s->address < ROMCTRL && !cause; i++) {
        cause = write_spi(v, s);
    }
    return cause;
}

const char *survey_words(survey *v) {
    v->needs |= NEEDS_OWN_CARD;
    return v->other_words;
}

const char *survey_read(survey *v, const statement *s) {
    if (!s->expects) {
        return NULL;
    }
    if (access_has(s, AUXSPIDATA) &&
        (s->mask >> 8 * (AUXSPIDATA - align_to_width(s->address, s->width)) & 0xFF) != 0) {
        if (v->options.settings[OPTION_SAVE].number == NO_CHIP) {
            return "a guest cannot be sure that there is no save chip";
        }
        if (!(v->needs & NEEDS_SPI)) {
            return "a guest starts too late to see power-on";
        }
        v->reads_replies = true;
        v->needs_its_family |= !s->unequal && s->mask > STATUS_OF_EVERY_CHIP;
    }
    if (s->address < DATA_PORT) {
        return NULL;
    }
    const char *cause = survey_words(v);
    bool any_data_will_do = s->unequal && s->width == 32 && s->mask == UINT32_MAX &&
                            (s->value == 0 || s->value == UINT32_MAX);
    return any_data_will_do && !v->has_left_the_pattern ? NULL : cause;
}

void survey_owner(survey *v, uint32_t cpu) {
    v->spi_count = cpu == v->owner ? v->spi_count : 0;
    v->owner = cpu;
}
