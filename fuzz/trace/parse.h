/* Shared by the parts of the reader. Each function returns false once it has set the error. */
#ifndef FERRY_FUZZ_TRACE_PARSE_H
#define FERRY_FUZZ_TRACE_PARSE_H

#include "fuzz/trace/description.h"
#include "fuzz/trace/reader.h"

#define PARSE_FAIL(reader, ...) (text_append(&(reader)->error, __VA_ARGS__), false)

/* `what` names the number in a message. */
bool parse_hex(trace_reader *reader, word w, const char *what, uint32_t min, uint32_t max,
               uint32_t *number);
/* Finds `w` among the `what`s that `owner` has. */
bool parse_name(trace_reader *reader, word w, name_list names, const char *owner, const char *what,
                uint32_t *index);

/* The rest of a `device` line. */
bool parse_case(trace_reader *reader);
/* Any other statement, from its first word. */
bool parse_statement(trace_reader *reader, word first, statement *s);

#endif
