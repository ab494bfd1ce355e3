"""Takes every route of docs/adoption.md outside the checkout, from the package and from git."""

import json
import os
import re
import shlex
import shutil
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

from tools.testing.project import DEVICES, ROOT, ScratchCase

VERSION = re.search(r'FERRY_VERSION "(.*)"', (ROOT / "plugin/include/ferry/ferry.h").read_text())[1]
EXAMPLE = ROOT / "examples/embed/main.c"
HOST = Path(__file__).with_name("host")
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Wundef", "-Werror"]


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    if done.returncode != 0:
        raise AssertionError(f"{command}\n{done.stdout}{done.stderr}")
    return done.stdout.strip()


def make_repository(folder):
    """The checkout may be shallow, or no repository at all. Returns the one commit."""
    shutil.copytree(ROOT, folder, symlinks=True, ignore=shutil.ignore_patterns(
        ".git", ".build", "bazel-*", "__pycache__", "findings", "inputs"))
    env = {"PATH": os.environ["PATH"], "GIT_CONFIG_NOSYSTEM": "1"}
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email="]
    for step in ["init"], ["add", "--all"], ["commit", "--message=Everything"]:
        output_of(*git, *step, env=env)
    return output_of(*git, "rev-parse", "HEAD", env=env)


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


class ReleaseTest(ScratchCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(prefix="ferry-")
        cls.addClassCleanup(scratch.cleanup)
        shared = Path(scratch.name)
        cls.archive = shared / output_of(ROOT / "tools/package", "out", cwd=shared)
        shutil.unpack_archive(cls.archive, shared / "with spaces")
        cls.package = shared / f"with spaces/ferry-{VERSION}"
        cls.url = (shared / "repository").as_uri()
        cls.commit = make_repository(shared / "repository")

        (shared / "absent").mkdir()
        for program in "bazel", "python", "python3":
            (shared / "absent" / program).symlink_to(shutil.which("false"))
        cls.without_bazel = {"PATH": f"{shared}/absent:{os.environ['PATH']}"}

    def documented(self, word, page="docs/adoption.md"):
        """The block of `page` that holds `word`, with its blanks filled in."""
        blocks = re.findall(r"^```\w+\n(.*?)^```", (ROOT / page).read_text(),
                            re.DOTALL | re.MULTILINE)
        [block] = [block for block in blocks if word in block]
        for blank, value in {"<git URL>": self.url, "<commit>": self.commit, "<version>": VERSION,
                             "<package URL>": self.archive.as_uri()}.items():
            block = block.replace(blank, value)
        return block

    def clone(self):
        self.execute("git", "clone", self.url, "clone", env=self.without_bazel)
        return self.folder / "clone"

    def cmake(self, *arguments, status=0):
        done = self.execute("cmake", *arguments, status=status, env=self.without_bazel)
        self.assertNotIn("warning", done.stderr.lower())
        return done

    def symbols(self, *arguments):
        return set(self.execute("nm", "--format=just-symbols", *arguments).stdout.split())

    def assert_example_runs(self, program):
        self.assertEqual(self.execute(self.folder / program).stdout,
                         "ARM7: IF |= 40000, received CAFE\nsaved and loaded\n")

    def assert_is_the_plugin(self, library):
        self.assertEqual(self.symbols("--dynamic", "--defined-only", library),
                         {"ferry_plugin_entry"})
        self.assert_passes_the_corpus(library)

    def assert_passes_the_corpus(self, library):
        traces = self.package.glob("share/ferry/corpus/*/*.trace")
        self.execute(self.package / "bin/ferry", "run", "--plugin", library, *traces)

    def configure_host(self, route, *options):
        shutil.copytree(HOST, self.folder / "host")
        shutil.copy(EXAMPLE, self.folder / "host")
        self.write("host/route.cmake", self.documented(route))
        self.cmake("-S", "host", "-B", "build", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *options)

    def build_host(self, route, *options):
        self.configure_host(route, *options)
        self.cmake("--build", "build")
        self.assert_example_runs("build/emulator")
        # Only --wrap turns __real_ReadHWByte into sQLux's own ReadHWByte.
        self.assertLessEqual(
            {"ferry_recorder_open", "ferry_unicorn_attach", "__wrap_ReadHWByte", "ReadHWByte"},
            self.symbols("build/libhosts.so"))

    def build_from_prefix(self, prefix):
        self.build_host("find_package", f"-DCMAKE_PREFIX_PATH={prefix}")
        env = {**self.without_bazel, "PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")}
        self.write("Makefile", self.documented("pkg-config --libs"))
        shutil.copy(EXAMPLE, self.folder)
        self.execute("make", env=env)
        self.assert_example_runs("emulator")

        def ask(question):
            return shlex.split(self.execute("pkg-config", question, "ferry", env=env).stdout)
        self.assertEqual(ask("--modversion"), [VERSION])
        self.execute("c++", "-std=c++17", "-fsyntax-only", *ask("--cflags"), HOST / "hosts.cc")
        self.assert_is_the_plugin(*ask("--variable=plugin"))

    def test_the_package_has_one_folder_and_names_no_path_of_its_making(self):
        self.assertEqual(os.listdir(self.archive.parent), [f"ferry-{VERSION}.tar.gz"])
        with tarfile.open(self.archive) as archive:
            self.assertEqual({name.split("/")[0] for name in archive.getnames()},
                             {self.package.name})
            self.assertTrue(all(entry.isfile() or entry.isdir() for entry in archive))
        self.assertEqual(files_in(self.package / "share/ferry/corpus"), files_in(ROOT / "corpus"))
        for name in "LICENSE", "docs/adoption.md", "examples/plugin/my_ipc.c":
            self.assertEqual((self.package / name).read_bytes(), (ROOT / name).read_bytes())
        made_in = f"{tempfile.gettempdir()}/tmp.".encode()
        self.assertEqual([name for name, content in files_in(self.package / "lib").items()
                          if made_in in content], [])

    def test_the_package_has_the_vectors_and_a_whole_rom_command(self):
        ferry = self.package / "bin/ferry"
        self.execute(ferry, "vectors", "nds-ipc", "-o", "vectors")
        packaged = self.package / "share/ferry/vectors"
        self.assertEqual(set(os.listdir(packaged)), {"README.md", *DEVICES})
        self.assertTrue(files_in(packaged / "nds-ipc") == files_in(self.folder / "vectors/nds-ipc"))
        self.execute(ferry, "rom", ROOT / "corpus/nds-ipc/rules.trace", "-o", "ipc.nds")
        self.assertEqual(sorted(os.listdir(self.package / "share/ferry/roms")), [
            "gc-pi-gamecube.dol", "gc-pi-wii.dol", "nds-card.nds", "nds-ipc.nds", "ql-ipc.rom"])
        self.assertIn((self.package / "share/ferry/guests/nds_ipc_trace.bin").read_bytes(),
                      (self.folder / "ipc.nds").read_bytes())

    def test_packaging_refuses_a_bad_folder(self):
        self.assertIn("usage", self.execute(ROOT / "tools/package", status=2).stderr)
        for tool in "package", "amalgamate":
            refusal = self.execute(ROOT / "tools" / tool, self.write("file", ""), status=2).stderr
            self.assertIn("cannot write into file", refusal)

    def test_the_program_fuzzes_from_any_folder_and_through_a_link(self):
        (self.folder / "link").symlink_to(self.package / "bin/ferry")
        for program, devices in (self.package / "bin/ferry", DEVICES), ("./link", ["nds-ipc"]):
            out = tempfile.mkdtemp(dir=self.folder)
            done = self.execute(program, "fuzz", *devices, "--time=1", "--json", "--out", out,
                                env=self.without_bazel)
            results = json.loads(done.stdout)["devices"]
            self.assertEqual([entry["name"] for entry in results if entry["operations"]], devices)
            for device in devices:
                inputs = len(list(ROOT.glob(f"corpus/{device}/inputs/*")))
                self.assertIn(f"fuzzing {device} for 1 s, from {inputs} inputs", done.stderr)

    def test_the_fuzz_targets_run(self):
        for kind in *DEVICES, "host", "image", "state", "trace":
            target = self.package / f"libexec/ferry-fuzzers/{kind.replace('-', '_')}_fuzzer"
            self.assertIn("Done 50 runs", self.execute(target, "-runs=50", "-seed=1").stderr)

    def test_the_man_page_names_every_command_and_option(self):
        shown = self.execute("groff", "-man", "-Tascii", "-P-cbou", "-ww",
                             self.package / "share/man/man1/ferry.1")
        self.assertEqual(shown.stderr, "")
        for name in [f"ferry {VERSION}", "--help", "--version", *DEVICES]:
            self.assertIn(name, shown.stdout)
        sections = dict(re.findall(r"^   ferry (\w+)(.*\n(?: {7}.*\n|\n)*)", shown.stdout, re.M))
        ferry = self.package / "bin/ferry"
        commands = re.findall(r"^ +(\w+)", self.execute(ferry, "--help").stdout, re.MULTILINE)
        self.assertIn("fuzz", commands)
        self.assertEqual(list(sections), commands)
        for command in commands:
            options = re.findall(r" (--?[a-z][\w-]*)", self.execute(ferry, command, "-h").stdout)
            for option in set(options) - {"-h", "--help"}:
                self.assertIn(option, sections[command])

    def test_two_files_from_the_package(self):
        single = self.package / "single"
        public = set(re.findall(r"\bferry_\w+", (single / "ferry.h").read_text()))
        for c, cxx in ("gcc", "g++"), ("clang", "clang++"):
            with self.subTest(c):
                self.execute(c, "-std=c11", "-O2", "-fPIC", *WARNINGS, "-c", single / "ferry.c")
                self.assertLessEqual(self.symbols("-g", "--defined-only", "ferry.o"), public)
                self.execute(cxx, "-std=c++11", *WARNINGS, f"-I{single}", "-xc++", EXAMPLE,
                             "-xnone", "ferry.o")
                self.assert_example_runs("a.out")
                self.execute(c, "-shared", "-fPIC", f"-I{single}", ROOT / "plugin/entry.c",
                             "ferry.o", "-o", "single.so")
                self.assert_passes_the_corpus("./single.so")
        self.execute("c++", "-std=c++17", "-fsyntax-only", f"-I{single}", f"-I{self.package}",
                     HOST / "hosts.cc")

    def test_two_files_from_git(self):
        amalgamate = self.clone() / "tools/amalgamate"
        self.execute(amalgamate, "single")
        self.assertEqual(files_in(self.folder / "single"), files_in(self.package / "single"))
        self.assertIn("real headers",
                      self.execute(amalgamate, "clone/plugin/include", status=2).stderr)

    def test_fetch_content_from_git_leaves_the_parent_alone(self):
        self.build_host("GIT_REPOSITORY", "-DBUILD_SHARED_LIBS=ON")
        build = self.folder / "build"
        [command] = [entry["command"] for entry in json.loads(
            (build / "compile_commands.json").read_text()) if entry["file"].endswith("/main.c")]
        self.assertEqual(command.split(" -o ")[0].split()[1:],
                         [f"-I{build}/_deps/ferry-src/plugin/include"])
        cache = (build / "CMakeCache.txt").read_text()
        self.assertIn("\nCMAKE_BUILD_TYPE:STRING=\n", cache)
        self.assertNotRegex(cache, "CMAKE_PROJECT_VERSION|CMAKE_INSTALL_LIBDIR")
        self.assertEqual([path.name for path in build.rglob("libferry*")], ["libferry.a"])
        self.assertEqual(list(build.rglob("ferry_command*")), [])
        self.cmake("--install", "build", "--prefix", "prefix")
        self.assertFalse((self.folder / "prefix").exists())

    def test_fetch_content_from_the_package(self):
        # Configuring finds the adapters' files, and the Bazel route compiles them.
        self.configure_host("ferry URL")
        self.cmake("--build", "build", "--target", "emulator")
        self.assert_example_runs("build/emulator")

    def test_the_cmake_steps_for_sqlux(self):
        shutil.copytree(HOST.with_name("sqlux"), self.folder / "host")
        shutil.copy(ROOT / "adapters/sqlux/stand_in.cc", self.folder / "host")
        self.write("host/route.cmake", self.documented("ferry::sqlux", "docs/sqlux.md"))
        self.cmake("-S", "host", "-B", "build")
        self.cmake("--build", "build")
        self.assertEqual(self.execute(self.folder / "build/sqlux").stdout, "A5\n")

    def test_find_package_and_pkg_config_from_the_package(self):
        self.build_from_prefix(self.package)

    def test_find_package_and_pkg_config_from_git_after_a_move(self):
        self.cmake("-S", self.clone(), "-B", "ferry", "-DCMAKE_BUILD_TYPE=None",
                   "-DCMAKE_INSTALL_LIBDIR=lib", "-DFERRY_COMMAND=OFF")
        self.cmake("--build", "ferry")
        self.cmake("--install", "ferry", "--prefix", "installed")
        for folder in "clone", "ferry":
            shutil.rmtree(self.folder / folder)
        self.build_from_prefix((self.folder / "installed").rename(self.folder / "moved"))

    @unittest.skipUnless(os.environ.get("MELONDS_SOURCE"), "MELONDS_SOURCE is not set")
    def test_the_installed_melonds_adapter_compiles(self):
        self.build_host("find_package", f"-DCMAKE_PREFIX_PATH={self.package}",
                        f"-DMELONDS_SOURCE={os.environ['MELONDS_SOURCE']}")
        self.cmake("--build", "build", "--target", "melonds")
        objects = (self.folder / "build/CMakeFiles/melonds.dir").rglob("*.o")
        self.assertIn("ferry::MelonDS::Reset()", self.symbols("-C", "--defined-only", *objects))

    def test_bazel_from_git_and_from_the_package(self):
        """One workspace has both, since starting Bazel is most of the cost."""
        self.write("WORKSPACE", self.documented("git_repository") + self.documented("melonds.bzl")
                   + self.documented("http_archive").replace('"ferry"', '"packaged"'))
        self.write("BUILD", self.documented("cc_binary") + "".join(f"""
cc_binary(name = "{name}_example", srcs = ["main.c"], deps = ["@{name}//:ferry"])
cc_binary(
    name = "{name}_hosts.so",
    srcs = ["hosts.cc"],
    copts = ["-std=c++17"],
    linkshared = True,
    deps = ["@{name}//adapters/" + host for host in ["dolphin", "recorder", "sqlux", "unicorn"]],
)
""" for name in ("ferry", "packaged")))
        for source in EXAMPLE, HOST / "hosts.cc":
            shutil.copy(source, self.folder)
        stand_ins = output_of("bash", "-c", 'source "$0"; root=$1; bazel_stand_ins',
                              ROOT / "tools/common.sh", self.package).splitlines()
        self.execute("bazel", "--batch", f"--output_base={self.folder}/output", "build",
                     *stand_ins, "//:all")
        for program in "emulator", "ferry_example", "packaged_example":
            self.assert_example_runs(f"bazel-bin/{program}")
