"""tools/ferry chooses its build, and says why. Stand-ins play the tools, so nothing is compiled."""

import os
import shutil

from tools.portability.command_builds import path_of_only
from tools.testing.project import ROOT, ScratchCase

PROGRAM = r"""printf '#!/bin/sh\necho %s "$@"\n' "$built_by" >"$program"; chmod +x "$program" """
STAND_INS = {
    "uname": "echo Linux",
    "make": "",
    "clang": "",
    "cmake": f"""[ "$1" = --build ] || exit 0
        built_by=cmake program=$2/bin/ferry; mkdir -p "$2/bin"; {PROGRAM}""",
    "bazel": f"""[ "$1" = info ] && echo "$PWD/out" && exit
        built_by=bazel program=out/fuzz/cli/ferry; mkdir -p out/fuzz/cli; {PROGRAM}""",
}
# A Debian that has all but one package.
DEBIAN = {"dpkg-query": 'case "$*" in *libclang-rt-dev | -S*) exit 1 ;; esac; echo installed',
          "apt-cache": "echo main amd64 Packages", "apt-get": "", "clang": "exit 1"}


class FallbackTest(ScratchCase):
    def setUp(self):
        super().setUp()
        self.checkout = self.folder / "checkout"
        for name in ".bazelrc", "CMakeLists.txt", "plugin/a.c", "fuzz/a.c", "tools/bazel/BUILD", \
                "tools/cmake/a.cmake":
            self.write(f"checkout/{name}", "")
        for name in "ferry", "common.sh":
            shutil.copy(ROOT / "tools" / name, self.checkout / "tools")
        self.env = {"PATH": path_of_only(
            self.folder / "path", "bash", "cat", "chmod", "cksum", "dirname", "env", "find", "grep",
            "install", "ln", "mkdir", "mv", "readlink", "rm", "sed", "sort")}
        self.provide(**STAND_INS)

    def provide(self, **programs):
        for name, script in programs.items():
            path = self.folder / "path" / name
            path.unlink(missing_ok=True)
            if script is not None:
                path.write_text(f'#!/bin/sh\necho {name} "$@" >>{self.folder}/calls\n{script}\n')
                path.chmod(0o755)

    def start(self, status=0, **options):
        self.write("calls", "")
        (self.folder / "calls").chmod(0o666)
        done = self.execute(self.checkout / "tools/ferry", "a b", env=self.env, status=status,
                            input="", **options)
        self.calls = (self.folder / "calls").read_text()
        return done

    def assert_falls_back(self, why, **options):
        done = self.start(**options)
        self.assertEqual(done.stdout, "cmake a b\n")
        self.assertRegex(done.stderr, f"(?m)^ferry: building with CMake.*: .*{why}.*\n\\Z")

    def test_bazel_comes_first_and_only_the_tests_get_werror(self):
        self.assertEqual(self.start().stdout, "bazel a b\n")
        self.assertNotIn("-Werror", self.calls)
        self.env["FERRY_STRICT"] = "1"
        self.start()
        self.assertIn("-Werror", self.calls)
        del self.env["FERRY_STRICT"]
        self.assertEqual((self.start().stderr, self.calls), ("", ""))

    def test_it_says_why_once_and_builds_what_has_changed(self):
        self.provide(bazel=None)
        self.assert_falls_back("Bazel is not installed")
        self.assertIn("-DFERRY_STRICT=OFF", self.calls)
        self.assertEqual((self.start().stderr, self.calls), ("", ""))
        self.write("checkout/fuzz/a.c", "changed")
        self.assertEqual(self.start().stderr, "ferry: building\n")
        self.assertIn("cmake --build", self.calls)

        self.provide(bazel=STAND_INS["bazel"])
        self.assertEqual(self.start().stdout, "bazel a b\n")

    def test_a_space_or_an_accent_in_the_path(self):
        for name in "a b", "é":
            self.checkout = self.checkout.rename(self.folder / name)
            self.assert_falls_back("a space or an accent")

    def test_macos(self):
        real = {name: shutil.which(name) for name in ("find", "readlink")}
        self.provide(uname="echo Darwin", install=None, **{
            name: f'case " $* " in *" {gnu} "*) exit 1 ;; esac; exec {real[name]} "$@"'
            for name, gnu in (("find", "-printf"), ("readlink", "-f"))})
        self.env["BASH_ENV"] = self.write("old", "enable -n mapfile readarray")
        (self.folder / "link/tools").mkdir(parents=True)
        (self.folder / "link/tools/ferry").symlink_to("../../checkout/tools/ferry")
        self.checkout = self.folder / "link"
        self.assert_falls_back("needs Linux")

    def test_a_package_that_the_system_does_not_have(self):
        self.provide(**{**DEBIAN, "apt-get": "exit 100"}, sudo="")
        self.assert_falls_back("libclang-rt")
        self.assertNotRegex(self.calls, "sudo|apt-get update")

    def test_a_runtime_that_came_with_clang(self):
        self.provide(**{**DEBIAN, "clang": ""})
        self.assertEqual(self.start().stdout, "bazel a b\n")
        self.assertNotIn("apt-get", self.calls)

    def test_what_is_missing_is_installed_but_not_tried_twice(self):
        self.provide(**DEBIAN, sudo='[ "$1" = -n ] || exec "$@"')
        self.assert_falls_back("libclang-rt")
        self.assertIn("install -y -qq --no-install-recommends libclang-rt-dev\n", self.calls)
        self.write("checkout/fuzz/a.c", "changed")
        self.start()
        self.assertNotIn("apt-get", self.calls)

    def test_no_root(self):
        self.provide(**DEBIAN, sudo="exit 1")
        for folder in self.folder, self.checkout:
            folder.chmod(0o777)
        self.assert_falls_back("libclang-rt", **({"user": "nobody"} if os.geteuid() == 0 else {}))
        self.assertNotRegex(self.calls, "apt-get (update|install -y)")

    def test_a_bazel_that_fails(self):
        self.provide(bazel="echo too old; exit 1")
        self.assert_falls_back("Bazel failed")

    def test_a_fault_is_shown_where_bazel_has_worked(self):
        self.start()
        self.provide(bazel="echo a typo; exit 1")
        self.write("checkout/fuzz/a.c", "changed")
        self.assertIn("a typo", self.start(status=2).stderr)
        self.assertNotIn("cmake", self.calls)

    def test_a_failed_build_runs_no_old_program(self):
        self.provide(bazel=None)
        self.start()
        self.provide(cmake="echo a typo; exit 1")
        self.write("checkout/fuzz/a.c", "changed")
        for _ in range(2):
            self.assertIn("a typo", self.start(status=2).stderr)

    def test_no_cmake_either(self):
        self.provide(bazel=None, cmake=None)
        self.assertIn("needs CMake and a C compiler", self.start(status=2).stderr)
