"""The corpus replays on other compilers, word sizes, byte orders and systems, to equal states."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from tools.evidence.build import INSTRUMENTED, PLAIN
from tools.evidence.parts import corpus_files
from tools.portability.building import PLANTED, build, build_with_bazel
from tools.portability.command_builds import WINE, wine_environment
from tools.portability.sanitized import FIXED_ADDRESS, run_sanitized
from tools.testing.project import DEVICES, ROOT, ScratchCase, sources

SOURCES = ["fuzz/replay/main.c", *sources(*PLAIN, *INSTRUMENTED)]
CORPUS = corpus_files()


def replay(folder, *command, files=CORPUS, **variables):
    """The finished process, and the lines of saved states that it wrote."""
    states = folder / "states"
    states.write_bytes(b"")
    done = run_sanitized(*command, "--states", states, input="\n".join(files), cwd=ROOT,
                         env={**os.environ, **variables})
    return done, states.read_bytes().split(b"\n")


class PlatformsTest(ScratchCase):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        program = build_with_bazel(folder / "replay", "fuzz/replay/replay")
        cls.reference, cls.states = replay(folder, program)

    def build(self, compiler, *flags, name="replay"):
        if not shutil.which(compiler):
            self.skipTest(f"{compiler} is not installed")
        return build(self.folder / name, SOURCES, *flags, compiler=compiler)

    def assert_same(self, *command, **variables):
        done, states = replay(self.folder, *command, **variables)
        self.assertEqual((done.returncode, done.stdout), (0, self.reference.stdout), done.stderr)
        for line, expected in zip(states, self.states, strict=True):
            self.assertEqual(line, expected)

    def test_clang(self):
        self.assertEqual(self.reference.returncode, 0, self.reference.stderr)
        for device in DEVICES:
            self.assertTrue(any(f" {device} ".encode() in line for line in self.states), device)

    def test_gcc(self):
        # This is the one build that checks the oracles for undefined behaviour.
        self.assert_same(self.build("gcc", "-O1", "-fsanitize=undefined",
                                    "-fsanitize-undefined-trap-on-error"))

    def test_32_bit_x86(self):
        program = self.build("i686-linux-gnu-gcc", "-O1", "-static")
        try:
            subprocess.run([program, "--help"], capture_output=True)
            emulator = []
        except OSError:  # a kernel that cannot run it
            emulator = ["qemu-i386"]
        self.assert_same(*emulator, program)

    def test_big_endian_powerpc(self):
        program = self.build("powerpc-linux-gnu-gcc", "-O1", "-static", *PLANTED)
        self.assert_same("qemu-ppc", program)

        # This fault agrees with itself, so only another machine's states can show it.
        done, states = replay(self.folder, "qemu-ppc", program, "--device", "nds-ipc",
                              files=["corpus/nds-ipc/rules.trace"], PLANTED_FAULT="host-order")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertTrue(set(states) - set(self.states))

    def test_windows(self):
        program = self.build("x86_64-w64-mingw32-gcc", name="replay.exe")
        if not WINE.exists():
            self.skipTest("it compiles, but Wine is not installed")
        environment = self.enterContext(wine_environment())
        probe = self.folder / self.write("probe.c", "int main(void) { return 42; }\n")
        probe = build(self.folder / "probe.exe", [probe], compiler="x86_64-w64-mingw32-gcc")
        tried = subprocess.run([WINE, probe], env=environment, capture_output=True, timeout=300)
        if tried.returncode != 42:
            self.skipTest(f"it compiles, but Wine runs nothing here: {tried.stderr[-200:]}")
        self.assert_same(WINE, program, **environment)

    def test_address_and_undefined_behaviour_sanitizers(self):
        self.assert_same(
            build_with_bazel(self.folder / "replay", "fuzz/replay/replay", "--config=asan"))

    def test_memory_sanitizer(self):
        program = self.build("clang", "-O1", "-fsanitize=memory", "-gline-tables-only",
                             FIXED_ADDRESS, *PLANTED)
        self.assert_same(program)

        done, _ = replay(self.folder, program, PLANTED_FAULT="unset-bits")
        self.assertIn("MemorySanitizer: use-of-uninitialized-value", done.stderr)
