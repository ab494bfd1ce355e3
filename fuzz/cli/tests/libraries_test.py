"""Libraries as people build them: none passes for a way of loading, linking, printing or dying."""

import json
import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

from fuzz.cli.tests.plugins import EXAMPLE, FAULTY, SEEDED, PluginCase, findings_of, rules_with
from tools.testing.project import FERRY_SANITIZED, ROOT, sources

FUZZ = ["fuzz", "nds-ipc", *SEEDED, "1000"]
READ_TWICE = ("device nds-ipc\narm9 w16 04000184 8000\narm7 w16 04000184 8000\n"
              "arm9 w32 04000188 1\nrepeat 2 arm7 r32 04100000 = 1\n")
# These plugins would die in hundreds of the real suite's cases, and each death costs a process.
READ_EACH_WIDTH = ("case IPC-01/a: x\ndevice nds-ipc\narm9 r32 04000180 = 0\n"
                   "case IPC-01/b: x\ndevice nds-ipc\narm9 r8 04000180 = 0\n"
                   "case IPC-01/c: x\ndevice nds-ipc\narm9 r16 04000180 = 0\n")
THROWING = """#include "ferry/device.h"
#include <stdexcept>
extern "C" const ferry_plugin *ferry_plugin_entry() {
    static ferry_device device{};
    device.name = "nds-ipc";
    device.init = [](void *, const ferry_setup *) -> ferry_error { return nullptr; };
    device.read = [](void *, ferry_time, uint32_t, uint32_t, uint32_t width) -> uint32_t {
        return width == 8 ? throw std::out_of_range("no byte reads yet") : 0;
    };
    device.write = [](void *, ferry_time, uint32_t, uint32_t, uint32_t, uint32_t) {};
    static const ferry_device *devices[] = {&device};
    static const ferry_plugin plugin = {FERRY_INTERFACE_VERSION, "throwing", "1", devices, 1};
    return &plugin;
}
"""


class Libraries(PluginCase):
    @classmethod
    def awkward(cls, *flags, compiler="clang"):
        example = cls.build("-c", "-Wno-unused-command-line-argument",
                            "-Dferry_plugin_entry=example_entry", EXAMPLE)
        return cls.build(*flags, "-pthread", ROOT / "fuzz/cli/tests/awkward_plugin.c",
                         example.rename(example.with_suffix(".o")), compiler=compiler)

    @classmethod
    def setUpClass(cls):
        cls.library = cls.awkward()
        cls.faulty = cls.build(*FAULTY)
        # It sleeps for over a minute, so it does that beside the other tests.
        pool = ThreadPoolExecutor()
        cls.addClassCleanup(pool.shutdown)
        cls.slow_run = pool.submit(
            subprocess.run, [FERRY_SANITIZED, "fuzz", "--plugin", cls.library, "--time", "2"],
            cwd=cls.library.parent, env={**os.environ, "HABIT": "slow-init"}, capture_output=True,
            text=True)

    def crash_trace(self, habit, library=None):
        self.use_suite(READ_EACH_WIDTH)
        report = self.report(habit, "test", library=library)
        return next(rule["trace"] for rule in report["rules"] if rule["rule"] == "crash")

    def test_whose_statics_are_destroyed_at_exit(self):
        self.assertEqual(findings_of(self.report("dies-at-exit", *FUZZ)), [("IPC-16", "broken")])

    def test_with_a_slow_init(self):
        done = self.slow_run.result()
        self.assertEqual(done.returncode, 1, done.stderr)
        self.assertEqual(re.findall(r"breaks (\S+)", done.stdout), ["IPC-16"])
        self.assertIn("stored inputs were passed over", done.stdout)

    def test_a_thread_started_at_load_and_a_global_that_ferry_has_too(self):
        report = self.report("thread", *FUZZ)
        self.assertEqual(findings_of(report), [("IPC-16", "broken")])
        self.assertGreaterEqual(report["sequences"], 1000)

    def test_a_faulty_copy_of_ferrys_own_device(self):
        shutil.copytree(ROOT / "plugin", self.folder / "plugin")
        header = self.folder / "plugin/include/ferry/nds_ipc.h"
        self.assertIn("return own->last;", header.read_text())
        header.write_text(header.read_text().replace("return own->last;", "return 0;"))
        self.execute("cc", "-shared", "-fPIC", "-I.", "-Iplugin/include", "plugin/entry.c",
                     *(source.relative_to(ROOT) for source in sources("library")), "-o", "copy.so")
        self.assertEqual(findings_of(self.report("", *FUZZ, library=self.folder / "copy.so")),
                         [("IPC-16", "broken")])

    def test_the_command_exports_nothing_of_its_own(self):
        exported = set(self.execute("llvm-nm", "--defined-only", "--dynamic", "-j",
                                    FERRY_SANITIZED).stdout.split())
        self.assertIn("__sanitizer_cov_8bit_counters_init", exported)
        declared = re.compile(r"^(?!static)\w[\w *]*?\b([a-zA-Z]\w*)[(;]", re.MULTILINE)
        own = {name for source in [*ROOT.glob("fuzz/**/*.[ch]"), *ROOT.glob("plugin/**/*.h")]
               for name in declared.findall(source.read_text()) if not name.startswith("mem")}
        self.assertIn("registers_read", own)
        self.assertEqual(own & exported, set())

    def test_printing_spoils_no_json(self):
        self.assertEqual(rules_with(self.report("print", "test"), "broken"), ["IPC-16"])
        self.assertEqual(findings_of(self.report("print", *FUZZ)), [("IPC-16", "broken")])
        done = self.judge("print", "run", self.write("a.trace", READ_TWICE), "--json", status=1)
        self.assertEqual(len(json.loads(done.stdout)["differences"]), 1)
        self.assertIn("power on", done.stderr)

    def test_run_does_not_pass_a_plugin_that_ends_the_program(self):
        self.write("a.trace", "device nds-ipc\narm9 w16 04000184 8000\narm9 r16 04000180 = 1\n"
                   "repeat 17 arm9 w32 04000188 1\n")
        for fault in "quit", "exit", "abort":
            done = self.judge(fault, "run", "a.trace", "--json", "--vcd", "a.vcd", status=1,
                              library=self.faulty)
            report = json.loads(done.stdout)
            self.assertEqual((len(report["differences"]), report["error"]), (1, {
                "file": "a.trace", "line": 4, "cause": "the plugin ended the program"}))
            self.assertEqual(os.listdir(self.folder), ["a.trace"])

    def test_a_finding_has_the_plugins_own_last_words(self):
        self.assertIn("byte reads are not written yet", self.crash_trace("assert"))
        throwing = self.build(self.folder / self.write("throwing.cc", THROWING), compiler="g++")
        self.assertRegex(self.crash_trace("", throwing), "std::out_of_range.*no byte reads yet")

        example = (ROOT / "examples/rust/my_ipc.rs").read_text()
        panicking, count = re.subn(r'(extern "C" fn \w*read\b[^{]*\{)',
                                   r'\1 assert!(width != 8, "no {}-bit reads", width);', example)
        self.assertEqual(count, 1)
        self.write("examples/rust/a.rs", panicking)
        shutil.copytree(ROOT / "plugin/rust", self.folder / "plugin/rust")
        self.execute("rustc", "--edition=2021", "--crate-type=cdylib", "-Cpanic=abort",
                     "examples/rust/a.rs", "-o", "a.so")
        self.assertIn("no 8-bit reads", self.crash_trace("", self.folder / "a.so"))

    def test_a_sanitizer_works_or_is_refused_with_the_cause(self):
        for compiler in "clang", "gcc":
            library = self.awkward("-fsanitize=undefined", compiler=compiler)
            self.assertIn("shift exponent 32", self.crash_trace("overflow", library))
        self.write("a.trace", READ_TWICE)
        for library in (self.awkward("-fsanitize=address", compiler="gcc"),
                        self.awkward("-fsanitize=memory")):
            for command in ["test"], FUZZ, ["run", "a.trace"]:
                done = self.judge("", *command, status=2, library=library)
                self.assertIn("built with a sanitizer that ferry's own cannot serve", done.stderr)

    def test_what_is_no_usable_plugin_is_refused(self):
        self.write("empty.c", "int other;")
        self.execute("cc", "-shared", "empty.c", "-o", "other.so")
        for fault, library, cause in [
            ("future", self.faulty, "has version 2 of the device interface"),
            ("no-read", self.faulty, "needs init, read and write"),
            ("misspelt", self.faulty, "has the output 'arm7.iqr'"),
            ("never-starts", self.faulty, "it never starts: no BIOS"),
            ("shifted", None, "not laid out as in ferry/device.h"),
            ("exit-at-load", None, "no licence file"),
            ("", "other.so", "is not a ferry plugin"),
            ("", "empty.c", "cannot load the plugin"),
            ("", "absent.so", "No such file"),
        ]:
            for command in ["test", "nds-ipc"], FUZZ:
                with self.subTest(cause, command=command[0]):
                    self.assertIn(cause, self.judge(fault, *command, status=2,
                                                    library=library).stderr)
        self.assertIn("the plugin has no gc-pi", self.judge("", "test", "gc-pi", status=2).stderr)
