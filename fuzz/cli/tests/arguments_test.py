"""Flags may be spelt in every way that GNU programs take."""

import json

from tools.testing.project import FERRY, ScratchCase

TRACE = "device nds-ipc\narm9 r16 04000184 = 0101\n"


class Arguments(ScratchCase):
    def test_each_spelling_of_a_value(self):
        self.write("a.trace", TRACE)
        for flag in (["-o", "a.nds"], ["-oa.nds"], ["--out", "a.nds"], ["--out=a.nds"],
                     ["--o=a.nds"], ["--out=b.nds", "--ou", "a.nds"]):
            for words in [*flag, "a.trace"], ["a.trace", *flag]:
                self.assertEqual(json.loads(self.ferry("rom", *words, "--js").stdout)["rom"],
                                 "a.nds")

    def test_two_dashes_end_the_flags(self):
        done = self.ferry("run", "--", self.write("--json", TRACE))
        self.assertIn("1 value compared", done.stdout)

    def test_a_short_spelling_keeps_its_meaning_beside_a_later_flag(self):
        done = self.execute(FERRY, "fuzz", "--e", "--corpus", ".", status=2)
        self.assertIn("it cannot go with --empty", done.stderr)

    def test_what_is_refused(self):
        for words, cause in [
            (["fuzz", "--se", "1"], "unknown option '--se'"),
            (["test", "--json=yes"], "unknown option '--json=yes'"),
            (["test", "-x"], "unknown option '-x'"),
            (["test", "--=x"], "unknown option '--=x'"),
            (["test", "--out"], "needs a value, at '--out'"),
            (["test", "--out="], "needs a value, at '--out='"),
            (["test", "-o", ""], "needs a value, at '-o'"),
            (["test", "--plugin", "a", "--exec", "b"], "not both"),
            (["show", "a", "b"], "usage: ferry show"),
        ]:
            with self.subTest(words):
                self.assertIn(cause, self.ferry(*words, status=2).stderr)
