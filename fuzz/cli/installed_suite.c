#include "fuzz/cli/installed_suite.h"

#include "fuzz/cli/cli.h"

bool load_installed_suite(suite *s, const subject *own) {
    text path = {0};
    text error = {0};
    installed_path(&path, "share/ferry/corpus");
    text_append(&path, "/%s/suite/index.suite", own->description->name);
    bool loaded = suite_load(s, path.chars, own->oracle, &error);
    if (!loaded) {
        cli_fail("cannot use the rule suite: %s", error.chars);
    }
    text_free(&path);
    text_free(&error);
    return loaded;
}
