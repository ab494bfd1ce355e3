"""What plugin/ takes from outside, what it can write to, and what libferry.so shows."""

from tools.portability.building import build, build_with_bazel, output_of
from tools.testing.project import ScratchCase, sources

# What C lets a compiler call even when freestanding.
MEMORY_FUNCTIONS = {"memcpy", "memmove", "memset", "memcmp"}
# Without relocation, tables of pointers are read-only data like any other.
FREESTANDING = ["-O2", "-ffreestanding", "-fno-pic", "-fno-stack-protector", "-nostdlib", "-r"]

PLANTED = """
void *malloc(unsigned long);
void *planted(void) {
    static unsigned long calls;
    return malloc(++calls);
}
int planted_too = 1;
"""


def symbols(path, *flags):
    """Each name with nm's letter for its kind."""
    lines = output_of("nm", "--portability", *flags, path).decode().splitlines()
    return dict(line.split()[:2] for line in lines)


def outside_calls(path):
    return set(symbols(path, "--undefined-only")) - MEMORY_FUNCTIONS


def writable(path):
    return {name for name, kind in symbols(path, "--defined-only").items() if kind not in "tTrR"}


def unprefixed(path):
    names = symbols(path, "--defined-only", "--extern-only")
    return {name for name in names if not name.startswith("ferry_")}


def exports(library):
    return set(symbols(library, "--dynamic", "--defined-only"))


class SymbolsTest(ScratchCase):
    def test_the_devices_stand_alone(self):
        for compiler in "clang", "gcc":
            with self.subTest(compiler):
                whole = build(self.folder / "whole.o", sources("library"), *FREESTANDING,
                              "-Wshadow", compiler=compiler)
                self.assertIn("ferry_builtin", symbols(whole))
                self.assertEqual(outside_calls(whole), set())
                self.assertEqual(writable(whole), set())
                self.assertEqual(unprefixed(whole), set())

    def test_the_shared_library_exports_one_symbol(self):
        library = build_with_bazel(self.folder / "libferry.so", "plugin/libferry.so")
        self.assertEqual(exports(library), {"ferry_plugin_entry"})

    def test_each_check_sees_a_planted_fault(self):
        source = self.folder / self.write("planted.c", PLANTED)
        planted = build(self.folder / "planted.o", [source], *FREESTANDING)
        self.assertEqual(outside_calls(planted), {"malloc"})
        self.assertEqual(writable(planted), {"planted.calls", "planted_too"})
        self.assertEqual(unprefixed(planted), {"planted", "planted_too"})
        library = build(self.folder / "planted.so", [source], "-shared", "-fPIC")
        self.assertEqual(exports(library), {"planted", "planted_too"})
