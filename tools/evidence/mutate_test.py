"""The mutation tool's own parts, on a small program."""

from tools.evidence.equivalents import read_equivalents
from tools.evidence.faults import Mutant, find_mutants
from tools.evidence.mutate import complaints, sample
from tools.evidence.parts import UsageError
from tools.evidence.planting import plant
from tools.evidence.trial import Verdict
from tools.testing.project import ScratchCase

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
MAIN = """#include <stdio.h>
unsigned ferry_live_mutant;
unsigned char ferry_reached_mutants[99];
int compute(int x);
int main(void) {
    for (; ferry_live_mutant < 99; ferry_live_mutant++) printf("%d,%d ", compute(6), compute(7));
}
"""


def mutant(key):
    return Mutant("plugin/gc_pi/ring.c", 1, "constant", key, [])


class MutateTest(ScratchCase):
    def mutants_of(self, source):
        return find_mutants(self.folder, [self.write("unit.c", source)])

    def test_each_mutant_does_what_its_key_says(self):
        mutants = self.mutants_of(SOURCE)
        edits = [(number, edit) for number, m in enumerate(mutants, 1) for edit in m.edits]
        self.write("planted.c", plant(SOURCE.encode().decode("latin-1"), edits).encode("latin-1"))
        self.execute("clang", "-w", "planted.c", self.write("main.c", MAIN))
        original, *results = self.execute("./a.out").stdout.split()
        self.assertEqual(original, "-6,26")
        self.assertEqual({m.key.split(": ", 1)[1]: result for m, result in zip(mutants, results)}, {
            "int sum = x {{& => |}} MASK;": "-6,27",
            "int sum = x & {{MASK => less its lowest bit}};": "-4,24",
            "case 7: {{drop}}sum += steps[1]; break;": "-6,6",
            "case 7: sum {{+= => -=}} steps[1]; break;": "-6,-14",
            "case 7: sum += steps[{{1 => one more}}]; break;": results[4],  # out of bounds
            "if ({{never}}x < 7) {": "6,26",
            "if (x {{< => <=}} 7) {": "-6,-26",
            "if (x < {{7 => one more}}) {": "-6,-26",
            "static const int steps[] = {{{10 => one more}}, 20};": "-6,26",
            "static const int steps[] = {10, {{20 => one more}}};": "-6,27",
        })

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

    def test_complains_of_unlisted_survivors_and_stale_entries(self):
        tried = [(mutant("excused"), Verdict("survived")), (mutant("alive"), Verdict("survived")),
                 (mutant("dead"), Verdict("crash", "a")), (mutant("wronged"), Verdict("hang", "b"))]
        found = [m for m, _ in tried] + [mutant("untried")]
        lines = complaints(found, tried, {"excused", "wronged", "untried", "gone"})
        self.assertEqual([line.split()[-1] for line in lines], ["gone", "alive", "wronged"])

    def test_an_equivalent_needs_a_reason(self):
        path = self.folder / self.write("list.txt", "# Because.\none\ntwo\n")
        self.assertEqual(read_equivalents(path), {"one", "two"})
        self.write("list.txt", "# Because.\none\n\ntwo\n")
        self.assertRaisesRegex(UsageError, "list.txt:4", read_equivalents, path)
