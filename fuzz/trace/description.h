/* Questions about a device's description. */
#ifndef FERRY_FUZZ_TRACE_DESCRIPTION_H
#define FERRY_FUZZ_TRACE_DESCRIPTION_H

#include "fuzz/trace/statement.h"
#include "fuzz/trace/words.h"

#ifdef __cplusplus
extern "C" {
#endif

/* An array of names, or of structs that begin with a name. */
typedef struct name_list {
    const void *items;
    size_t stride;
    uint32_t count;
} name_list;

name_list port_names(const ferry_device *device);
name_list option_names(const ferry_device *device);
name_list choice_names(const ferry_option *option);
name_list input_names(const ferry_device *device);
name_list output_names(const ferry_device *device);

const char *names_at(name_list list, uint32_t index);
/* The index of a name in either letter case, or -1. */
int names_find_word(name_list list, word name);
int names_find(name_list list, const char *name);
/* Appends "a, b, c", or "none". */
void names_print(text *out, name_list list);

/* NULL if the plugin has no such device. */
const ferry_device *plugin_device(const ferry_plugin *plugin, const char *name);

/* Whether the case's options put this register on the bus. */
bool register_is_present(const trace_case *current, const ferry_register *r);
bool register_overlaps(const ferry_register *r, uint32_t address, uint32_t width);
/* Whatever the options. */
bool any_register_overlaps(const ferry_device *device, uint32_t address, uint32_t width);
/* The first register that answers any byte of the access, or NULL. */
const ferry_register *register_for_access(const trace_case *current, uint32_t address,
                                          uint32_t width, bool writing);
const ferry_register *register_named(const trace_case *current, const char *name);
/* The bits of a read that the device drives, and not other hardware. */
uint32_t owned_bits(const trace_case *current, uint32_t address, uint32_t width);

/* How far a read's bits lie from those of the aligned word; 0 for any other statement. */
uint32_t lane_shift(const ferry_device *device, const statement *s);
/* Bits of a statement's value, as they lie in that word. A reply's lie in the link's data bit. */
uint32_t bits_in_word(const trace_case *current, const statement *s, uint32_t bits);
/* Stands for the word or the output that a statement looks at, whatever the port. Never 0. */
uint64_t place_of(const ferry_device *device, const statement *s);

uint32_t input_max_values(const ferry_input *input);
const ferry_argument *input_argument(const ferry_input *input, uint32_t position);

/* Rounded to the nearest cycle. */
uint64_t cycles_in(const ferry_device *device, uint64_t microseconds);
#define MICROSECONDS_IN_A_SECOND UINT64_C(1000000)

#ifdef __cplusplus
}
#endif

#endif
