"""The emulators' results in results/."""

import re

from fuzz.scoreboard.tests.pages import grid, parse
from tools.testing.project import FERRY, ROOT, ScratchCase

RESULTS = ROOT / "results"
PATHS = sorted(path for path in RESULTS.rglob("*")
               if path.is_file() and path != RESULTS / "README.md")


def found(pattern, path):
    return re.findall("(?m)^" + pattern, path.read_text(encoding="utf-8"))


class Stored(ScratchCase):
    def test_each_says_what_it_is_and_explains_just_its_broken_rules(self):
        names = {}
        for path in PATHS:
            with self.subTest(str(path.relative_to(RESULTS))):
                self.assertEqual(set(found(r"note (\S+) \S", path)),
                                 set(found(r"rule (\S+) broken", path)))
                self.assertEqual(found(r"(emulator|version|command) \S", path),
                                 ["emulator", "version", "command"])
                name = found("emulator (.*)", path)
                self.assertEqual(names.setdefault(path.parent, name), name)
                (device, console), = found(r"suite (\S+) (\S+)", path)
                self.assertIn(path.relative_to(RESULTS).parts[1:],
                              [(f"{device}.txt",), (f"{device}-{console}.txt",)])

    def test_all_are_from_this_suite_and_make_a_scoreboard(self):
        self.execute(FERRY, "report", RESULTS, "-o", "out.html")
        page = parse((self.folder / "out.html").read_text(encoding="utf-8"))
        columns = [(next(card.all("a")).text, column.text)
                   for card in page.all(kind="card") for column in card.all("li")]
        self.assertEqual(len(columns), len(PATHS))
        self.assertEqual([column for column in columns if "another suite" in column[1]], [],
                         "run these again: see results/README.md")
        self.assertEqual([link.attributes["href"] for link in page.all("a", "verdict")
                          if "in doubt" in link.text], [], "the ROM's verdict is not the host's")
        self.assertEqual(sum(row.count("broken") for section in page.all("section")
                             for row in grid(section).values()),
                         sum(len(found(r"rule \S+ broken", path)) for path in PATHS))
        traces = "".join({trace.text for trace in page.all("pre")})
        self.execute(FERRY, "run", self.write("all.trace", traces))
