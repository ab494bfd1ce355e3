"""The mutation tool's own parts, on small programs."""

from tools.evidence.as_plugin import take
from tools.evidence.catalogue import sample
from tools.evidence.cuts import find_cuts
from tools.evidence.equivalents import Listing, read_equivalents
from tools.evidence.faults import find_faults
from tools.evidence.library import Library
from tools.evidence.mutant import CUT, SWAP, WIDTHS, Mutant, Variable
from tools.evidence.parts import UsageError
from tools.evidence.planting import RUNTIME, plant
from tools.evidence.reach import Reach
from tools.evidence.report import complaints
from tools.evidence.swaps import find_swaps
from tools.evidence.trial import Verdict
from tools.evidence.unsaved import find_unsaved
from tools.testing.project import INCLUDES, ROOT, ScratchCase

SOURCE = """#define MASK (4 | 2)
static const int steps[] = {10, 20};
int compute(int x) {
    int sum = x & MASK; /* é */
    switch (x) {
    case 7: sum += steps[1]; break;
    }
    if (x < 7) {
        return -sum;
    }
    return sum;
}
"""
# Prints a line for each mutant, after one for none: whether it is reached, and what BODY prints.
MAIN = """#include "tools/evidence/switches.h"
#include <stdio.h>
int compute(int x);
int main(void) {
    for (; ferry_live_mutant <= COUNT; ferry_live_mutant++) {
        printf("%d ", ferry_reached_mutants[ferry_live_mutant]);
        BODY;
        puts("");
    }
}
"""
COUNTER = "struct counter { unsigned count; _Bool on; unsigned char small; };\n"
CUTS = {
    "counter.h": COUNTER + "static inline int step(struct counter *c) { return ++c->count; }\n",
    "unit.c": """#include "counter.h"
int compute(int x) {
    struct counter c = {0x1FF, 1, 1};
    unsigned short half = 0x300;
    half >>= 4;
    int stepped = step(&c);
    return x == 0 ? stepped : x == 1 ? c.count * c.on * c.small : x == 2 ? half : x;
}
"""}
CODEC = """typedef struct { unsigned char bytes[4], at, loads; } state_codec;
struct device { unsigned char one, two[2], three; };
static int ferry_state_number(state_codec *c, int size, int value, int max) {
    return c->loads ? c->bytes[c->at++] : (c->bytes[c->at++] = value);
}
static void move(state_codec *c, unsigned char *field, int count) {
    while (count--) field[count] = ferry_state_number(c, 1, field[count], 9);
}
static void fields(state_codec *c, struct device *d) {
    move(c, &d->one, 1);
    move(c, d->two, 2);
    d->three = ferry_state_number(c, 1, d->three, 9);
}
int compute(int x) {
    state_codec c = {0};
    struct device saved = {1, {2, 3}, 4}, d = {9, {9, 9}, 9};
    fields(&c, &saved);
    c.at = 0, c.loads = 1;
    fields(&c, &d);
    return c.at * 10000 + d.one * 1000 + d.two[0] * 100 + d.two[1] * 10 + d.three;
}
"""
ORDER = """static struct pair { int a, b; } s;
static void double_a(struct pair *p) { p->a *= 2; }
static void clear(int *p) { *p = 0; }
int compute(int x) {
    s.b = 1;
    s.a = x;
    double_a(&s);
    x = 5;
    clear(&x);
    return s.a + x;
}
"""
COPIES = """#include <string.h>
static struct { char first[4], second[4]; } s;
int compute(int x) {
    char *null = 0, other[8] = "";
    switch (x) {
    case 1: memcpy(s.first + 1, other, 4); break;
    case 2: __builtin_memcpy(other, s.first, 5); break;
    case 3: memset(&s.first[2], 0, 3); break;
    case 4: memmove(null, other, 0); break;
    default: memmove(s.first, s.first + 1, 3); memset(&s, 0, 8);
    }
    return 0;
}
"""


def mutant(key, kind="constant"):
    return Mutant("plugin/gc_pi/ring.c", 1, kind, key, [])


def cuts_of(name):
    variable = Variable(name, "unsigned long", False)
    return [Mutant("plugin/gc_pi/ring.c", 1, CUT, variable.key_at(width), [], variable, width)
            for width in WIDTHS]


def listing(mutants, *entries):
    return Listing({"gc-pi": set(entries)}, mutants)


class MutateTest(ScratchCase):
    def library_of(self, files):
        return Library(self.folder, [self.write(name, text) for name, text in files.items()])

    def mutants_of(self, source):
        return find_faults(self.library_of({"unit.c": source}))

    def build(self, library, mutants, main, *flags):
        plant(library, mutants, self.folder / "planted")
        self.execute("clang", "-w", "-DFERRY_CHECK_COPIES", *INCLUDES, *flags, "-c",
                     "planted/unit.c")
        self.execute("clang", "-w", *INCLUDES, *flags, "unit.o", ROOT / RUNTIME,
                     self.write("main.c", main))

    def results(self, find, files, *arguments):
        """What compute() gives with no mutant, and with each; None for one that is not reached."""
        library = self.library_of(files)
        mutants = find(library)
        body = ";".join(f'printf("%d,", compute({argument}))' for argument in arguments)
        self.build(library, mutants, MAIN, f"-DCOUNT={len(mutants)}", f"-DBODY={body}")
        lines = [line.rstrip(",").split() for line in self.execute("./a.out").stdout.splitlines()]
        return lines[0][1], {m.key.split(": ", 1)[1]: result if reached == "1" else None
                             for m, (reached, result) in zip(mutants, lines[1:])}

    def test_each_mutant_does_what_its_key_says(self):
        original, results = self.results(find_faults, {"unit.c": SOURCE}, 6, 7)
        del results["case 7: sum += steps[{{1 => one more}}]; break;"]  # out of bounds
        self.assertEqual(original, "-6,26")
        self.assertEqual(results, {
            "int sum = x {{& => |}} MASK;": "-6,27",
            "int sum = x & {{MASK => less its lowest bit}};": "-4,24",
            "case 7: {{drop}}sum += steps[1]; break;": "-6,6",
            "case 7: sum {{+= => -=}} steps[1]; break;": "-6,-14",
            "if ({{never}}x < 7) {": "6,26",
            "if (x {{< => <=}} 7) {": "-6,-26",
            "if (x < {{7 => one more}}) {": "-6,-26",
            "static const int steps[] = {{{10 => one more}}, 20};": "-6,26",
            "static const int steps[] = {10, {{20 => one more}}};": "-6,27",
        })

    def test_a_cut_acts_in_every_file_and_is_reached_only_when_exceeded(self):
        self.assertEqual(self.results(find_cuts, CUTS, 0, 1, 2, -200), ("512,512,48,-200", {
            "unsigned int count cut to 8": "0,0,48,-200",
            "unsigned int count cut to 16": None,
            "unsigned int count cut to 24": None,
            "int x cut to 8": "512,512,48,56",
            "int x cut to 16": None,
            "int x cut to 24": None,
            "unsigned short half cut to 8": "512,512,0,-200",
            "int stepped cut to 8": "0,512,48,-200",
            "int stepped cut to 16": None,
            "int stepped cut to 24": None,
        }))

    def test_an_unsaved_field_keeps_its_room_in_the_state(self):
        self.assertEqual(self.results(find_unsaved, {"unit.c": CODEC}, 0), ("41234", {
            "d->one unsaved": "49234", "d->two unsaved": "41994", "d->three unsaved": "41239"}))

    def test_swaps_only_effects_that_may_interact(self):
        self.assertEqual(self.results(find_swaps, {"unit.c": ORDER}, 3), ("6", {
            "swap s.a = x <=> double_a(&s)": "3", "swap x = 5 <=> clear(&x)": "11"}))

    def test_a_copy_traps_on_null_and_past_the_end_of_a_member(self):
        library = self.library_of({"unit.c": COPIES})
        self.build(library, find_faults(library), "int compute(int);\n"
                   "int main(int count, char **words) { return compute(*words[1] - '0'); }")
        self.execute("./a.out", "0")
        for case in "1234":
            self.execute("sh", "-c", f"./a.out {case}; test $? -gt 128")

    def test_a_plugin_counts_only_what_its_description_leads_to(self):
        library = self.library_of({"unit.c": """
            typedef struct ferry_device { int (*read)(int); } ferry_device;
            static int inner(short a) { return a; }
            static int outer(int b) { return inner(b); }
            int typed(short c) { return inner(c); }
            const ferry_device device = {outer};
            """})
        cuts = find_cuts(library)
        unseen = Listing({"common": {"* int b cut to 16"}}, cuts)
        counted, listed, beyond = take(cuts, 9, Reach(library), unseen)
        self.assertEqual([m.key for m in counted],
                         ["unit.c inner: short a cut to 8", "unit.c outer: int b cut to 8"])
        self.assertEqual((len(listed), beyond), (2, 1))

    def test_keys_outlast_edits_elsewhere(self):
        edited = "int other(int y) { return y < 7; }\n\n" + SOURCE.replace("é", "a comment")
        self.assertLess({m.key for m in self.mutants_of(SOURCE)},
                        {m.key for m in self.mutants_of(edited)})

    def test_samples_nest_and_depend_on_the_seed_alone(self):
        mutants = [mutant(str(number)) for number in range(200)]

        def keys(among, size, seed):
            return {m.key for m in sample(among, size, seed)}

        self.assertEqual(len(keys(mutants, 10, 1)), 10)
        self.assertLess(keys(mutants, 10, 1), keys(mutants[::-1], 50, 1))
        self.assertNotEqual(keys(mutants, 10, 1), keys(mutants, 10, 2))

    def test_a_sample_takes_as_many_of_each_family(self):
        mutants = [mutant(f"{kind} {n}", kind) for kind in ("mask", SWAP) for n in range(50)]
        self.assertEqual([m.kind for m in sample(mutants, 2, 1)], ["mask", "mask", SWAP, SWAP])

    def test_complains_of_unlisted_survivors_and_stale_entries(self):
        tried = [(mutant("excused"), Verdict("survived")), (mutant("alive"), Verdict("survived")),
                 (mutant("dead"), Verdict("crash", "a")), (mutant("wronged"), Verdict("hang", "b"))]
        found = [m for m, _ in tried] + [mutant("untried")]
        lines = complaints(tried, listing(found, "excused", "wronged", "untried", "gone"))
        self.assertEqual([line.split()[-1] for line in lines], ["alive", "gone", "wronged"])

    def test_an_entry_covers_wider_cuts(self):
        self.assertEqual(listing(cuts_of("a") + cuts_of("b"), "a cut to 24").keys,
                         {"a cut to 24", "a cut to 32"})

    def test_wildcards_match_only_the_scale_kinds_of_their_own_part(self):
        found = [*cuts_of("f: a[]"), mutant("f: x * y"), mutant("f: x + y"), mutant("f: s", SWAP)]
        self.assertEqual(listing(found, "*: a[] cut to 24", "f: x * y").keys,
                         {"f: a[] cut to 24", "f: a[] cut to 32", "f: x * y"})
        self.assertEqual(len(listing(found, "f: *").keys), 5)
        self.assertEqual(Listing({"ql-ipc": {"*"}}, found).keys, set())

    def test_an_entry_is_stale_if_it_matches_none_or_any_killed(self):
        found = cuts_of("a")
        tried = [(m, Verdict("crash", "file") if m.width == 32 else Verdict("survived"))
                 for m in found]
        lines = complaints(tried, listing(found, "* cut to 8", "b *"))
        self.assertEqual(lines, ["stale, as file kills `a cut to 32`:\n* cut to 8",
                                 "stale, as there is no such mutant:\nb *"])

    def test_prints_the_narrowest_surviving_cut_with_its_fate(self):
        tried = [(m, Verdict("never reached", largest=32)) for m in cuts_of("a")]
        tried += [(m, Verdict("survived")) for m in cuts_of("b")[2:]]
        self.assertEqual(complaints(tried, listing([])), [
            "gc-pi: exceeded, and survived:\nb cut to 24",
            "gc-pi: never exceeded; the largest value seen is 0x20:\na cut to 8"])

    def test_an_equivalent_needs_a_reason(self):
        path = self.folder / self.write("list.txt", "# Because.\none\ntwo\n")
        self.assertEqual(read_equivalents(path), {"one", "two"})
        self.write("list.txt", "# Because.\none\n\ntwo\n")
        self.assertRaisesRegex(UsageError, "list.txt:4", read_equivalents, path)
