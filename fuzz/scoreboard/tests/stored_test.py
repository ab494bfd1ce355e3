"""The emulators' results in results/."""

import json
import re

from fuzz.scoreboard.tests.pages import grid, parse
from tools.testing.project import FERRY, ROOT, ScratchCase

RESULTS = ROOT / "results"


class Stored(ScratchCase):
    def test_each_is_current_and_explains_just_its_broken_rules(self):
        paths = sorted(path for path in RESULTS.rglob("*")
                       if path.is_file() and path != RESULTS / "README.md")
        self.assertTrue(paths)
        names, broken_count = {}, 0
        for number, path in enumerate(paths):
            with self.subTest(str(path.relative_to(RESULTS))):
                broken = set(re.findall(r"(?m)^rule (\S+) broken", path.read_text()))
                broken_count += len(broken)
                printed = self.execute(FERRY, "result", path, "--json", "-o", str(number),
                                       status=int(bool(broken))).stdout
                self.write(f"json/{number}.json", printed)
                result = json.loads(printed)
                device, = result["devices"]
                rom = device["rom"]
                self.assertTrue(rom["same_suite"], "the suite has changed: see results/README.md")
                self.assertEqual(rom["in_doubt"], [])
                self.assertEqual({rule["rule"] for rule in device["rules"] if "note" in rule}, broken)
                self.assertLessEqual({"emulator", "version", "command"}, result.keys())
                self.assertEqual(names.setdefault(path.parent, result["emulator"]), result["emulator"])
                self.assertIn(path.relative_to(RESULTS).parts[1:], [
                    (f"{device['name']}.txt",), (f"{device['name']}-{rom['console']}.txt",)])

        self.execute(FERRY, "run", *self.folder.glob("*/*.trace"))
        self.execute(FERRY, "report", "json", "-o", "out.html")
        page = parse((self.folder / "out.html").read_text(encoding="utf-8"))
        self.assertEqual(sum(row.count("broken") for section in page.all("section")
                             for row in grid(section).values()), broken_count)
