#include "fuzz/replay/saved_state.h"

#include "fuzz/trace/text.h"
#include "plugin/common/tests/check.h"

#include <stdlib.h>

saved_state state_of(const ferry_device *code, const void *self) {
    saved_state state = {.size = code->save(self, NULL, 0)};
    state.bytes = allocate(state.size);
    CHECK(code->save(self, state.bytes, state.size) == state.size);
    return state;
}

bool has_newest_format(const ferry_device *code, const void *self, const uint8_t *bytes) {
    enum { HEADER_SIZE = 10 }; /* docs/saved-states.md */
    saved_state newest = state_of(code, self);
    bool is_same = same_bytes(newest.bytes, bytes, HEADER_SIZE);
    free(newest.bytes);
    return is_same;
}

ferry_error load_with_checks(const ferry_device *code, void *self, const uint8_t *bytes,
                             size_t size) {
    void *before = copy_of(self, code->size);
    uint8_t *exact = copy_of(bytes, size);
    ferry_error error = code->load(self, exact, size);
    free(exact); /* a device must not keep pointing into it */
    if (error && !same_bytes(before, self, code->size)) {
        check_fail("%s changed, though it refused a state: %s", code->name, error);
    }
    free(before);
    return error;
}
