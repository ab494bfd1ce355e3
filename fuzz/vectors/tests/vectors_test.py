"""The vectors give a stranger's runner the verdicts of `ferry test`, and the example works."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from tools.faults.catalogue import clocks_of, read_faults
from tools.faults.library import build_library
from tools.testing.project import DEVICES, FERRY, INCLUDES, ROOT, ScratchCase

HERE = Path(__file__).parent
EXAMPLE = ROOT / "examples/javascript"
GROUPS = ["settled", "conditional", "disputed", "corpus"]
MIXES = {
    "nds-ipc": "error-never-cleared,reset-keeps-queues,state-lacks-last,disabled-read-gives-zero",
    "nds-card": "clock-slow,fram-keeps-latch,page-wrap-mask-26-bits,load-loses-window,"
                "command-reads-back",
    "gc-pi": "end-exclusive,video-latches,reset-keeps-pipe,mask-of-16-bits",
    "ql-ipc": "clock-fast,serial-bits-swapped,bit-end-32-bits,row-reply-too-long,power-on",
}


def values_in(value, key=""):
    """Each value at any depth, with the name of its member."""
    yield key, value
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from values_in(inner, name)
    elif isinstance(value, list):
        for inner in value:
            yield from values_in(inner, key + "[]")


def failing(results):
    return sorted(name for name, result in results.items() if result not in ("pass", "skipped"))


class Vectors(ScratchCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(prefix="ferry-")
        cls.addClassCleanup(scratch.cleanup)
        cls.vectors = Path(scratch.name, "vectors")
        cls.bridge = Path(scratch.name, "bridge.node")
        subprocess.run([FERRY, "vectors", "-o", cls.vectors], check=True, stdout=subprocess.DEVNULL)
        subprocess.run(["cc", "-O1", "-shared", "-fPIC", *INCLUDES, HERE / "bridge.c", "-o",
                        cls.bridge], check=True)
        cls.files = {(path.parent.name, path.stem): json.loads(path.read_text())
                     for path in cls.vectors.glob("*/*.json")}
        cls.faults = {device: read_faults(device) for device in DEVICES}
        cls.planted = {device: build_library(device, cls.faults[device]) for device in DEVICES}

    def listed(self, device, *groups):
        return [test for group in groups for test in self.files[device, group]["tests"]]

    def run_runner(self, plugin, folder, faults=("",), **settings):
        return json.loads(self.execute("node", HERE / "bridge.mjs", self.bridge, plugin, folder,
                                       json.dumps({"faults": faults, **settings})).stdout)

    def assert_agrees_with_ferry(self, device, plugin, faults="", **settings):
        done = self.execute(FERRY, "test", device, "--plugin", plugin, "--json", status=1,
                            env={**os.environ, "FERRY_FAULTS": faults})
        rules = json.loads(done.stdout)["devices"][0]["rules"]
        [ours] = self.run_runner(plugin, self.vectors / device, [faults], **settings)
        self.assertIn(ours["rules"].pop("corpus"), ["pass", "blocked"])
        self.assertEqual(ours["rules"], {rule["rule"]: rule["verdict"] for rule in rules})
        self.assertEqual(
            {name: result for name, result in ours["tests"].items() if "corpus/" not in name},
            {case["name"]: case["result"] for rule in rules for case in rule["cases"]})
        return set(ours["rules"].values())

    def test_ferrys_devices_pass_every_vector(self):
        for device in DEVICES:
            with self.subTest(device):
                [ours] = self.run_runner(self.planted[device], self.vectors / device)
                self.assertEqual(ours["tests"],
                                 {test["name"]: "pass" for test in self.listed(device, *GROUPS)})

    def test_a_device_that_is_wrong_in_many_ways_gets_the_verdicts_of_ferry_test(self):
        for device, mix in MIXES.items():
            with self.subTest(device):
                verdicts = self.assert_agrees_with_ferry(device, self.planted[device], mix)
                self.assertEqual(verdicts, {"pass", "broken", "unsettled", "blocked"})

    def test_a_device_that_lacks_things_skips_what_ferry_test_skips(self):
        self.execute("cc", "-shared", "-fPIC", *INCLUDES, ROOT / "examples/plugin/my_ipc.c", "-o",
                     "mine.so")
        verdicts = self.assert_agrees_with_ferry(
            "nds-ipc", self.folder / "mine.so",
            lacks=["reset", "saving", "option disabled-read=last"])
        self.assertIn("untested", verdicts)

    def test_a_device_without_a_default_runs_only_the_tests_that_hold_for_it(self):
        [ours] = self.run_runner(self.planted["nds-ipc"], self.vectors / "nds-ipc",
                                 instead="disabled-read=last")
        skipped = [name for name, result in ours["tests"].items() if result == "skipped"]
        self.assertEqual(failing(ours["tests"]), [])
        self.assertIn("IPC-19", {name.split("/")[0] for name in skipped})
        self.assertLess(len(skipped), 20)

    def corpus_failures(self, device, faults):
        for group in GROUPS:
            file = self.files[device, group]
            kept = file if group == "corpus" else {"version": 1, "rules": [], "tests": []}
            self.write(f"{group}.json", json.dumps(kept))
        runs = self.run_runner(self.planted[device], self.folder, faults)
        return {fault: failing(run["tests"]) for fault, run in zip(faults, runs)}

    def test_the_corpus_finds_faults_and_accuses_no_other_choice_or_clock(self):
        """If this fails after a change to corpus/*/inputs, fuzz/vectors/habits.c has let through
        a sequence that leans on a disputed rule."""
        for device in DEVICES:
            disputed = {test["rule"] for test in self.listed(device, "disputed")}
            timed = {test["name"] for test in self.listed(device, "corpus")
                     if "timing" in test["needs"]}
            choices = [fault.name for fault in self.faults[device] if fault.rule in disputed]
            bugs = [fault.name for fault in self.faults[device] if fault.rule not in disputed][:6]
            failures = self.corpus_failures(device, choices + clocks_of(device) + bugs)
            with self.subTest(device):
                self.assertEqual({name: failures[name] for name in choices if failures[name]}, {})
                for clock in clocks_of(device):
                    self.assertLessEqual(set(failures[clock]), timed, clock)
                self.assertTrue(any(failures[name] for name in bugs))

    def test_the_groups_are_kept_apart(self):
        for device in DEVICES:
            settled = {test["name"] for test in self.listed(device, "settled")}
            for group in GROUPS:
                for test in self.listed(device, group):
                    self.assertEqual(test["evidence"] == "disputed", group == "disputed")
                    if group != "disputed":
                        self.assertEqual(settled.issuperset(test["rests_on"]),
                                         group != "conditional", test["name"])

    def test_the_files_are_small_plain_and_as_the_readme_says(self):
        self.assertLess(sum(path.stat().st_size for path in self.vectors.rglob("*.json")), 8e6)
        types, ops = {}, set()
        for file in self.files.values():
            for key, value in values_in([file["tests"], *file["routines"].values()]):
                types.setdefault(key, set()).add(type(value))
                if type(value) is int:
                    self.assertTrue(0 <= value < (2 ** 53 if key == "cycles" else 2 ** 32), key)
                elif key == "op":
                    ops.add(value)
        self.assertEqual({key for key, seen in types.items() if len(seen) > 1}, set())
        readme = (self.vectors / "README.md").read_text()
        self.assertEqual(ops, set(re.findall(r"^\| `(\w+)` \|.*\|.*\|$", readme, re.M)) - {"op"})
        options = {option["name"] for file in self.files.values() for option in file["options"]}
        members = {key.strip("[]") for key in [*types, *self.files[DEVICES[0], "corpus"]]}
        self.assertEqual(members - options - set(re.findall(r'[`"](\w+)(?=[`"])', readme)), {""})

    def test_another_build_writes_the_same_bytes(self):
        self.ferry("vectors", "nds-ipc", "-o", "again")
        for name in ["README.md", *(f"nds-ipc/{group}.json" for group in GROUPS)]:
            self.assertEqual((self.folder / "again" / name).read_bytes(),
                             (self.vectors / name).read_bytes(), name)

    def run_example(self, status):
        printed = self.execute("node", "example/my_ipc.test.mjs", status=status,
                               env={"PATH": os.environ["PATH"], "NO_COLOR": "1"}).stdout
        failed = re.findall(r"^(?:not ok \d+ -|✖) ([\w-]+): ", printed, re.M)
        return set(failed), printed

    def test_the_example_finds_its_bug_and_passes_once_that_is_mended(self):
        shutil.copytree(EXAMPLE, self.folder / "example")
        shutil.copytree(self.vectors / "nds-ipc", self.folder / "vectors/nds-ipc")
        failed, printed = self.run_example(status=1)
        self.assertEqual(failed, {"IPC-14b"})
        self.assertIn("words sent to a full queue must be dropped", printed)

        device = (EXAMPLE / "my_ipc.mjs").read_text()
        self.write("example/my_ipc.mjs", device.replace("peer.inbox.shift();", "return;"))
        failed, printed = self.run_example(status=0)
        self.assertRegex(printed, r"(?m)skipped 0$")


class Command(ScratchCase):
    def vectors(self, *arguments, status=0):
        return self.execute(FERRY, "vectors", *arguments, status=status)

    def contents(self):
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}

    def test_json_lists_what_was_written(self):
        report = json.loads(self.vectors("nds-ipc", "NDS-IPC", "-o", "a é/b/", "--json").stdout)
        self.assertEqual((report["version"], report["readme"]), (1, "a é/b/README.md"))
        self.assertEqual([file["group"] for file in report["files"]], GROUPS)
        for file in report["files"]:
            content = (self.folder / file["file"]).read_bytes()
            self.assertEqual((file["device"], file["bytes"], file["tests"]),
                             ("nds-ipc", len(content), len(json.loads(content)["tests"])))
        self.assertEqual(len(self.contents()), 5)

    def test_it_replaces_its_own_files_and_leaves_the_rest(self):
        self.write("v/nds-ipc/notes.txt", "mine")
        self.vectors("nds-ipc", "-o", "v")
        written = self.contents()
        for name in ("v/README.md", "v/nds-ipc/corpus.json"):  # as git may check them out
            self.write(name, written[self.folder / name].replace(b"\n", b"\r\n"))
        self.vectors("nds-ipc", "-o", "v")
        self.assertEqual(self.contents(), written)
        self.assertEqual(written[self.folder / "v/nds-ipc/notes.txt"], b"mine")

    def test_it_replaces_nothing_of_the_users(self):
        self.vectors("nds-ipc", "-o", "first")
        ours = (self.folder / "first/nds-ipc/corpus.json").read_text()
        for number, (name, content) in enumerate([
                ("README.md", "# My emulator\n"), ("README.md", ""),
                ("nds-ipc/corpus.json", ours.replace('"large":false', '"large":true', 1)),
                ("nds-ipc/corpus.json", ours + "\n"), ("nds-ipc/settled.json/inner", "mine")]):
            self.write(f"{number}/{name}", content)
            before = self.contents()
            done = self.vectors("nds-ipc", "-o", str(number), status=2)
            self.assertIn(f"{number}/{name.removesuffix('/inner')} is in the way", done.stderr)
            self.assertEqual(self.contents(), before)

    def test_bad_usage_names_its_cause(self):
        self.write("file", "mine")
        for arguments, cause in [([], "-o DIR"), (["-o", "-"], "-o DIR"),
                                 (["nes", "-o", "v"], "unknown device 'nes'"),
                                 (["nds-ipc", "-o", "file"], "cannot write in the folder file")]:
            self.assertIn(cause, self.vectors(*arguments, status=2).stderr)
        self.assertEqual(os.listdir(self.folder), ["file"])

    def install(self):
        """A copy of the program, which takes its corpus from this folder."""
        (self.folder / "bin").mkdir()
        return shutil.copy(FERRY, self.folder / "bin"), "share/ferry/corpus"

    def test_steps_hold_only_what_a_foreign_device_is_given_and_judged_on(self):
        ferry, corpus = self.install()
        self.write(f"{corpus}/vectors.md", "")
        self.write(f"{corpus}/ql-ipc/inputs/empty", "")
        self.write(f"{corpus}/ql-ipc/suite/index.suite",
                   'case QL-01/odd: a "quote" and a \\\ndevice ql-ipc\nstray r8 18100 = 00\n'
                   "repeat 5\nw16 18003 0001\nr8 18020 != C1\nend\n")
        self.execute(ferry, "vectors", "ql-ipc", "-o", "v")
        [test] = json.loads((self.folder / "v/ql-ipc/settled.json").read_text())["tests"]
        self.assertEqual(test["sentence"], 'a "quote" and a \\')
        self.assertEqual(test["steps"], [{"op": "repeat", "times": 5, "steps": [
            {"op": "write", "port": 0, "width": 16, "address": 0x18002, "value": 1},
            {"op": "read", "port": 0, "width": 8, "address": 0x18020,
             "expect": {"value": 0xC0, "mask": 0xC0, "unequal": True}}]}])

    def test_a_case_that_cannot_be_a_vector_is_an_error(self):
        ferry, corpus = self.install()

        def error():
            return self.execute(ferry, "vectors", "nds-ipc", "-o", "v", status=2).stderr

        self.assertIn("vectors.md: No such file", error())
        self.write(f"{corpus}/vectors.md", "")
        self.assertIn("nds-ipc/inputs: No such file", error())
        self.write(f"{corpus}/nds-ipc/inputs/empty", "")
        for lines, cause in [("rewind 1", "cannot step back"), ("nonsense", "unknown statement"),
                             ("repeat 1000 wait 9007199254740", "limited to 2^52")]:
            self.write(f"{corpus}/nds-ipc/suite/index.suite",
                       f"case IPC-04/odd: it is odd\ndevice nds-ipc\n{lines}\n")
            self.assertRegex(error(), f"IPC-04/odd: .*{re.escape(cause)}")
        self.assertFalse((self.folder / "v").exists())
