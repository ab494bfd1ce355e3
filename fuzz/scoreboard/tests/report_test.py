"""ferry report: what the page says, and what it refuses."""

import json
import os
import re
import shutil
import unittest

from fuzz.scoreboard.tests.pages import grid, parse
from fuzz.scoreboard.tests.samples import STORED
from tools.testing.project import FERRY, INCLUDES, ROOT, ScratchCase

HOSTILE = "</pre></title></td><script>alert(1)</script><img src=x> \"'onclick='&amp; %s%n é😀"
HOSTILE += " ferry-rom: end"


def rule(name, verdict, evidence="documented", **more):
    return {"rule": name, "verdict": verdict, "evidence": evidence, "summary": "words", **more}


def result(emulator, *rules, device="toy", **more):
    return {"emulator": emulator, "devices": [{"name": device, "rules": rules, **more}]}


def rom(console):
    return {"console": console, "release": "1.0.0", "same_suite": True}


def settled_untested(device):
    return sum(one["verdict"] == "untested" and one["evidence"] not in ("disputed", "unknown")
               for one in device["rules"])


def hostile_result(words):
    case = {"name": words, "sentence": words, "result": "fail"}
    return {**result(words,
                     rule(words, "broken", words, summary=words, note=words, trace=words,
                          case=words, cases=[case]),
                     rule("T-2", "blocked", blocked_by=[words]),
                     rule("T-3", "untested", lacks=[words]),
                     device=words, rom={**rom(words), "release": words}),
            "version": words, "command": words}


class ReportCase(ScratchCase):
    def page(self, *arguments):
        names = [self.write(f"{i}.json", json.dumps(given)) if isinstance(given, dict) else given
                 for i, given in enumerate(arguments)]
        self.ferry("report", *names, "-o", "out.html")
        page = parse((self.folder / "out.html").read_text(encoding="utf-8"))
        ids = [element.attributes["id"] for element in page.all() if "id" in element.attributes]
        self.assertEqual(len(ids), len(set(ids)))
        self.assertLessEqual({link.attributes["href"] for link in page.all("a")},
                             {"#" + name for name in ids})
        return page


class Page(ReportCase):
    def test_real_results_of_each_kind(self):
        self.execute("cc", "-shared", "-fPIC", *INCLUDES, ROOT / "examples/plugin/my_ipc.c",
                     "-o", "mine.so")
        tested = self.execute(FERRY, "test", "--plugin", "./mine.so", "--json",
                              "--emulator", "Mine", "--emulator-version", "v7", status=1).stdout
        converted = self.execute(FERRY, "result", STORED, "--json", status=1).stdout
        self.write("all/mine/ipc.json", tested.encode("utf-16"))
        self.write("all/README.md", "not a result")
        self.write("all/stored.txt", STORED.read_bytes())
        page = self.page("all")
        devices = [json.loads(printed)["devices"][0] for printed in (tested, converted)]
        verdicts = [{one["rule"]: one["verdict"] for one in device["rules"]} for device in devices]
        section = page.with_id("nds-ipc")
        self.assertEqual(grid(section), {name: [column[name] for column in verdicts]
                                         for name in verdicts[0]})
        self.assertEqual([head.text for head in next(section.all("thead")).all("th")][1:],
                         ["Mine ferry test", "DeSmuME ds ROM"])
        self.assertEqual([score.text for score in section.all(kind="score")],
                         [f"{one['settled_passed']} of {one['settled_rules'] - untested}"
                          for one, untested in zip(devices, map(settled_untested, devices))])
        self.assertEqual(next(section.all(kind="version")).text, "v7")

        broken = next(one for one in devices[0]["rules"] if one["rule"] == "IPC-16")
        sentence, = (case["sentence"] for case in broken["cases"] if case["name"] == broken["case"])
        for words in sentence, "hardware test (model-labelled)", broken["trace"]:
            self.assertIn(words, page.with_id("nds-ipc.IPC-16.mine-test").text)
        self.assertIn("An empty queue reads as 0.", page.with_id("nds-ipc.IPC-16.desmume-ds").text)
        self.assertIn("Nothing here was checked on a physical console", page.text)
        self.assertEqual(self.page("all/mine", self.write("stored.json", converted)), page)

    def test_no_two_results_are_merged(self):
        section = self.page(
            result("A", rule("T-10", "pass"), rom=rom("gamecube")),
            result("B", rule("T-10", "pass"), rule("reset", "untested"), rule("T-9", "blocked")),
            result("A", rule("T-10", "broken"), rom=rom("wii")),
            result("A", rule("T-10", "accepted")),
            result("B", rule("T-10", "unsettled", "disputed"))).with_id("toy")
        self.assertEqual([head.text for head in next(section.all("thead")).all("th")][1:],
                         ["A gamecube ROM", "A wii ROM", "A ferry test", "B ferry test, 1.json",
                          "B ferry test, 4.json"])
        self.assertEqual(list(grid(section)), ["T-9", "T-10", "reset"])
        self.assertEqual(grid(section)["T-10"], ["pass", "broken", "accepted", "pass", "unsettled"])
        self.assertEqual(next(section.with_id("toy.T-9").all("td")).text, "not listed")
        self.assertEqual([score.text for score in section.all(kind="score")],
                         ["1 of 1", "0 of 1", "0 of 1", "1 of 2", "0 of 0"])
        self.assertEqual([tally.text for tally in section.all(kind="tally")][1:4],
                         ["1 broken", "0 broken 1 accepted", "0 broken 1 blocked 1 untested"])

    def test_what_the_fuzzer_finds_outweighs_a_pass(self):
        searched = json.loads(self.execute(FERRY, "fuzz", "nds-ipc", "--json", "--empty", "--seed",
                                           "1", "--sequences", "1").stdout)
        searched["devices"][0]["findings"] = [
            rule("IPC-01", "broken", trace="found\n", confirmed=False), rule("crash", "broken")]
        page = self.page(searched)
        self.assertEqual([name for name, row in grid(page).items() if row != ["pass"]],
                         ["IPC-01", "crash"])
        self.assertRegex(page.with_id("nds-ipc.IPC-01.0-json-fuzz").text,
                         "the fuzzer.*did not fail when.*found")

    def test_text_stays_text(self):
        def shape(page):
            return [(element.tag, list(element.attributes)) for element in page.all()]

        plain = self.page(hostile_result("PLAIN-1"), "--title", "PLAIN-1")
        page = self.page(hostile_result(HOSTILE), "--title", HOSTILE)
        self.assertEqual(shape(page), shape(plain))
        self.assertEqual(page.text, plain.text.replace("PLAIN-1", HOSTILE))
        self.assertEqual({name for _, names in shape(page) for name in names} & {"src", "onclick"},
                         set())
        self.assertNotRegex(next(page.all("style")).text, r"url\(|@import")
        page = self.page(result("a\0\x1b\x85\u202e\ud800\uffffb", rule("T-1", "pass")))
        self.assertEqual(next(page.all(kind="name")).text, "a" + "\ufffd" * 6 + "b")

    def test_bad_input_writes_no_page(self):
        good = json.dumps(result("A", rule("T-1", "pass")))
        self.write("out.html", "the old page")
        for content, cause in (
                (good[:-1], "line 1, it ends too soon"),
                (good + "\n" + good, "line 2, something follows"),
                (good.replace('"A"', '"A",'), "expected a member's name"),
                (good.replace('"A"', "01"), "expected a comma"),
                (good.replace('"A"', '"\\x"'), "unknown escape"),
                (good.replace("A", "é").encode("cp1252"), "not UTF-8"),
                (good.replace('"pass"', '"broken", "verdict": "pass"'), "two members of one name"),
                ('{"a":' + "[" * 100000, "nested too deeply"),
                (good.replace('"A"', "-1.5e+3"), '"emulator" has the wrong type'),
                (good.replace("pass", "fine"), "T-1's \"verdict\" is none"),
                ('{"devices": []}', '"devices" is empty'),
                (json.dumps(result("A", rule("T-1", "pass"), rule("T-1", "broken"))),
                 "two verdicts"),
                (good.replace('"pass"', '"pass", "cases": [{"name": "a", "result": "fail"}]'),
                 "though a case fails"),
                (STORED.read_text()[:2000], "cut short")):
            with self.subTest(cause):
                done = self.execute(FERRY, "report", self.write("good.json", good),
                                    self.write("bad", content), "-o", "out.html", status=2)
                self.assertRegex(done.stderr, "^ferry: bad: .*" + cause)
        (self.folder / "empty").mkdir()
        for arguments, cause in ((["empty", "-o", "out.html"], "has no .json"),
                                 (["good.json"], "-o scoreboard.html"),
                                 ([".", "-o", "good.json"], "would replace the input")):
            self.assertIn(cause, self.ferry("report", *arguments, status=2).stderr)
        self.assertEqual((self.folder / "out.html").read_text(), "the old page")


@unittest.skipUnless(shutil.which("chromium"), "chromium is not installed")
class Browser(ReportCase):
    # The page may run no script, so it is measured from a frame around it.
    FRAME = """<iframe src="out.html#toy.T-1.e0-test" width="360" onload="
        const page = this.contentDocument, root = page.documentElement;
        const shown = [...page.querySelectorAll('.details')].filter(row => row.offsetHeight);
        document.body.textContent = JSON.stringify([shown.map(row => row.id),
            root.scrollWidth <= root.clientWidth, page.scripts.length + page.images.length])
        "></iframe>"""

    def test_a_link_opens_one_failure_and_the_page_fits_a_phone(self):
        self.page(hostile_result(HOSTILE + "W" * 300),
                  *(result(f"e{i}", rule("T-1", "broken", trace="x" * 300)) for i in range(7)))
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        frame = self.folder / self.write("frame.html", self.FRAME)
        dom = self.execute(
            "chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
            "--disable-background-networking", "--disable-component-update", "--disable-sync",
            f"--user-data-dir={self.folder}/profile", "--allow-file-access-from-files", *as_root,
            "--dump-dom", frame.as_uri()).stdout
        self.assertEqual(json.loads(re.search("<body>(.*)", dom)[1].removesuffix("</body></html>")),
                         [["toy.T-1.e0-test"], True, 0])
