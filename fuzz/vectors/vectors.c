#include "fuzz/vectors/vectors.h"

#include "fuzz/vectors/file.h"
#include "fuzz/vectors/from_suite.h"

bool vectors_make(const subject *tested, const suite *s, const corpus_input *inputs,
                  size_t input_count, vector_file *files, text *error) {
    static const char *const names[GROUP_COUNT] = {"settled", "conditional", "disputed", "corpus"};
    vector_list groups[GROUP_COUNT] = {{0}};
    bool good = vectors_from_suite(tested, s, groups, error);
    if (good) {
        vectors_from_corpus(tested, &groups[GROUP_SETTLED], inputs, input_count,
                            &groups[GROUP_CORPUS]);
    }
    for (int group = 0; group < GROUP_COUNT; group++) {
        files[group] = (vector_file){.name = names[group], .test_count = groups[group].count};
        if (good) {
            vectors_print(&files[group].body, tested, s, &groups[group]);
        }
        vector_list_free(&groups[group]);
    }
    return good;
}
