"""CMake's builds of the command give the same verdicts, vectors and ROMs as Bazel's."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from tools.evidence.build import plain_objects
from tools.portability.building import ToolError
from tools.portability.command_builds import (CHECKOUT, FOLDER, MINGW, WINE, build_command,
                                              build_for_windows, cmake, copy_checkout, locked,
                                              path_of_only, windows_command)
from tools.testing.project import DEVICES, FERRY, INCLUDES, ROOT, ScratchCase, long_test, sources

FAULTY = ROOT / "fuzz/cli/tests/faulty_plugin.c"
FAULTS = "empty-zero shallow forgetful late no-flash-id"
VECTORS = "vectors", "-o", "vectors"
ROM_TRACES = [ROOT / "corpus" / name for name in (
    "gc-pi/rules.trace", "nds-card/rules.trace", "nds-ipc/rules.trace", "ql-ipc/firmware.trace")]
SUITE_ROMS = "rom", "--suite", "--json", "-o", "roms"
M68K_GCC = "m68k-linux-gnu-gcc"
BUILD_TOOLS = ["ar", "as", "ld", "ninja", "ranlib", "cmake", "uname"]
SCRIPT_TOOLS = ["bash", "cksum", "dirname", "find", "getconf", "grep", "mkdir", "rm", "sort"]

bazel_results = {}


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


def build_fallback():
    """Has tools/ferry build with gcc alone. Returns the environment in which it does so."""
    env = {"PATH": path_of_only(FOLDER / "gcc", "gcc", *BUILD_TOOLS, *SCRIPT_TOOLS),
           "FERRY_STRICT": "1", "CMAKE_BUILD_TYPE": "None", "CFLAGS": "-Og -DFERRY_PLAIN_POSIX"}
    done = subprocess.run([copy_checkout() / "tools/ferry", "--version"], env=env, text=True,
                          capture_output=True)
    if done.returncode != 0:
        raise ToolError(done.stderr)
    return env


class BuildCase(ScratchCase):
    """A subclass sets `command`, `env`, `compiler`, and `built`, its build folder."""

    def results(self, command, *arguments, status=0, env=os.environ):
        """What the command prints, and the files that it leaves in a new folder."""
        folder = Path(tempfile.mkdtemp(dir=self.folder, prefix="résults "))
        done = self.execute(*command, *arguments, status=status, cwd=folder,
                            env={**env, "FAULT": FAULTS})
        return done.stdout, files_in(folder)

    def from_bazel(self, *arguments, status=0):
        if arguments not in bazel_results:
            bazel_results[arguments] = self.results([FERRY], *arguments, status=status)
        return bazel_results[arguments]

    def assert_same_files(self, files, expected):
        self.assertEqual(sorted(files), sorted(expected))
        self.assertEqual([name for name in files if files[name] != expected[name]], [])

    def assert_as_bazel(self, *arguments, status=0, command=None):
        """Returns the output."""
        expected, expected_files = self.from_bazel(*arguments, status=status)
        said, files = self.results(command or self.command, *arguments, status=status, env=self.env)
        for line, expected_line in zip(said.split("\n"), expected.split("\n"), strict=True):
            self.assertEqual(line, expected_line)
        self.assert_same_files(files, expected_files)
        return said

    def assert_same_verdicts(self, command=None):
        report = json.loads(self.assert_as_bazel("test", "--json", command=command))
        self.assertEqual(sorted(device["name"] for device in report["devices"]), DEVICES)

    def assert_same_verdicts_on_a_faulty_plugin(self):
        # One name on every system, since the findings hold it. Bazel's command needs an ELF file.
        arguments = "test", "--json", "--plugin", "../faulty.lib"
        if arguments not in bazel_results:
            self.execute("clang", "-shared", "-fPIC", *INCLUDES, "-o", "faulty.lib", FAULTY,
                         *plain_objects(sources("library")))
            self.from_bazel(*arguments, status=1)
        self.execute(self.compiler, "-shared", "-fPIC", *INCLUDES, "-o", "faulty.lib", FAULTY,
                     self.built / "libferry.a")
        report = json.loads(self.assert_as_bazel(*arguments, status=1))
        broken = {rule["rule"] for device in report["devices"] for rule in device["rules"]
                  if rule["verdict"] == "broken"}
        self.assertLessEqual({"IPC-01", "IPC-16", "saved-state", "next-event"}, broken)

    def assert_same_vectors(self):
        self.assert_as_bazel(*VECTORS)

    def assert_same_roms(self):
        self.assertGreaterEqual(len(ROM_TRACES), 2)
        for trace in ROM_TRACES:
            with self.subTest(trace.relative_to(ROOT).as_posix()):
                self.assert_as_bazel("rom", "--skip", "--json", trace, "-o", "rom")
        self.assert_as_bazel(*SUITE_ROMS)

    def reconfigure(self, *options):
        cmake(*options, self.built, env=self.env)
        cmake("--build", self.built, "--target", "ferry_command", env=self.env)


class GccTest(BuildCase):
    """Built by tools/ferry, where there is no clang and no Bazel, as macOS would run it.

    Its vectors are compared in the Windows package, for which it writes them.
    """

    compiler = "gcc"
    built = CHECKOUT / ".build/fallback"
    command = [CHECKOUT / "tools/ferry"]

    @classmethod
    def setUpClass(cls):
        with locked("fallback"):
            cls.env = build_fallback()

    def test_verdicts(self):
        self.assert_same_verdicts()

    def test_verdicts_on_a_faulty_plugin(self):
        self.assert_same_verdicts_on_a_faulty_plugin()

    def test_rom_says_what_it_needs(self):
        for trace, need in (ROM_TRACES[0], "clang and lld"), (ROM_TRACES[-1], M68K_GCC):
            done = self.execute(*self.command, "rom", trace, "-o", "rom", "--json", status=2,
                                env=self.env)
            self.assertIn("needs " + need, done.stderr)
            self.assertIn("needs " + need, json.loads(done.stdout)["error"]["cause"])
            self.assertEqual(os.listdir(self.folder), [])

    def test_roms_from_ready_images(self):
        images = shutil.copytree(build_for_windows() / "guests", self.folder / "guests")
        self.enterContext(locked("fallback"))
        self.addCleanup(self.reconfigure, "-DFERRY_GUEST_IMAGES=")
        self.reconfigure(f"-DFERRY_GUEST_IMAGES={images}")
        self.assert_same_roms()

        (images / "gc_pi_trace.sources").write_text("0" * 64)
        with self.assertRaisesRegex(ToolError, r"another\s+version"):
            self.reconfigure()

    def test_the_readme_s_commands(self):
        self.execute("cc", "-shared", "-fPIC", *INCLUDES, ROOT / "examples/plugin/my_ipc.c",
                     "-o", "mine.so")
        for command in ["test"], ["fuzz", "--time=1"]:
            done = self.execute(*self.command, *command, "--plugin", "./mine.so", status=1,
                                env=self.env)
            self.assertIn("nds-ipc breaks IPC-16", done.stdout)


class Clang19Test(BuildCase):
    """The only clang and lld that it finds have a version in their names."""

    compiler = "clang-19"

    @classmethod
    def setUpClass(cls):
        cls.env = {"PATH": path_of_only(FOLDER / "clang 19", "clang-19", "ld.lld-19", M68K_GCC,
                                        *BUILD_TOOLS)}
        cls.built = build_command("clang-19", "clang-19", "-DCMAKE_C_FLAGS=-O1",
                                  "-DFERRY_GUEST_IMAGES=", env=cls.env)
        cls.command = [cls.built / "bin/ferry"]

    def test_verdicts_of_an_installed_copy(self):
        cmake("--install", self.built, "--prefix", self.folder / "installed")
        moved = (self.folder / "installed").rename(self.folder / "moved")
        self.assertFalse((moved / "share/ferry/corpus").is_symlink())
        self.assert_same_verdicts([moved / "bin/ferry"])

    def test_verdicts_on_a_faulty_plugin(self):
        self.assert_same_verdicts_on_a_faulty_plugin()

    def test_vectors(self):
        self.assert_same_vectors()

    def test_rom_is_whole_and_with_bazel_s_guest_programs_the_same(self):
        for trace in ROM_TRACES:
            self.execute(*self.command, "rom", "--skip", trace, "-o", "rom")
        self.reconfigure(f"-DFERRY_GUEST_IMAGES={build_for_windows() / 'guests'}")
        self.assert_same_roms()

    @long_test
    def test_a_clang_that_lacks_a_processor_costs_only_that_rom(self):
        self.write("first/clang", f"""#!/bin/sh
            case "$*" in *powerpc*) echo no such target >&2; exit 1 ;; esac
            exec {shutil.which('clang-19')} "$@"
            """)
        (self.folder / "first/clang").chmod(0o755)
        path = path_of_only(self.folder / "first", "cc", "ld.lld-19", M68K_GCC, *BUILD_TOOLS)
        options = "-S", ROOT, "-B", self.folder / "build", "-GNinja"
        said = cmake(*options, env={"PATH": path})
        self.assertEqual(re.findall(r"will refuse ([\w-]+).*no such target", said), ["gc-pi"])

        # Another clang is tried, unless this one was asked for.
        self.assertNotIn("will refuse", cmake(*options, env={"PATH": f"{path}:{self.env['PATH']}"}))
        with self.assertRaisesRegex(ToolError, r"cannot\s+build\s+gc_pi_trace"):
            cmake(*options, "-DFERRY_GUEST_COMPILER=clang", env={"PATH": path})


class WindowsTest(BuildCase):
    compiler = MINGW

    @classmethod
    def setUpClass(cls):
        ferry = cls.enterClassContext(windows_command())
        cls.command, cls.env, cls.built = ferry.command, ferry.env, ferry.program.parents[1]

    def test_verdicts(self):
        self.assert_same_verdicts()

    def test_verdicts_on_a_faulty_plugin(self):
        self.assert_same_verdicts_on_a_faulty_plugin()

    def test_vectors(self):
        self.assert_same_vectors()

    def test_roms(self):
        self.assert_same_roms()

    def test_the_package(self):
        with locked("fallback"), locked("windows"):
            env = {**build_fallback(), "PATH": os.environ["PATH"]}
            archive = self.execute(CHECKOUT / "tools/package", "--windows", "out", env=env).stdout
        shutil.unpack_archive(self.folder / archive.strip(), self.folder / "日本語 ø")
        [top] = (self.folder / "日本語 ø").iterdir()
        self.assertEqual(archive, f"out/{top.name}-windows.zip\n")

        program = top / "bin/ferry.exe"
        imports = self.execute("x86_64-w64-mingw32-objdump", "-p", program).stdout
        self.assertEqual(set(re.findall(r"DLL Name: (\S+)", imports)),
                         {"KERNEL32.dll", "msvcrt.dll"})
        self.assertIn(b">true</longPathAware>", program.read_bytes())
        self.assert_as_bazel("test", "nds-ipc", "--json", command=[WINE, program])
        self.assert_as_bazel("rom", "--skip", "--json", ROM_TRACES[0], "-o", "rom",
                             command=[WINE, program])

        self.assert_same_files(files_in(top / "share/ferry/corpus"), files_in(ROOT / "corpus"))
        self.assert_same_files(files_in(top / "include"), files_in(ROOT / "plugin/include"))
        vectors = files_in(top / "share/ferry/vectors")
        self.assert_same_files({f"vectors/{name}": content for name, content in vectors.items()},
                               self.from_bazel(*VECTORS)[1])
        for name in ("single/ferry.c", "docs/building.md", "examples/plugin/my_ipc.c", "LICENSE",
                     "share/ferry/guests/gc_pi_suite.bin", "share/ferry/roms/nds-card.nds",
                     "share/ferry/roms/ql-ipc.rom"):
            self.assertTrue((top / name).is_file(), name)
