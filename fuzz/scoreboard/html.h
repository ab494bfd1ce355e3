/* Writes HTML in which a result's strings can only be text. */
#ifndef FERRY_FUZZ_SCOREBOARD_HTML_H
#define FERRY_FUZZ_SCOREBOARD_HTML_H

#include "fuzz/trace/text.h"

/* Appends `markup`, in which only these are special:
 *
 *     %s   a string, escaped for an element's text or a quoted attribute
 *     %x   a string, as part of an id: no two give the same, and none gives a dot
 *     %u   an unsigned number
 */
void html_add(text *out, const char *markup, ...);

#endif
