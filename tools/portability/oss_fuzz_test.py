"""The build script of ClusterFuzzLite and OSS-Fuzz, run and checked as they do it, without Docker.

SANITIZER=undefined, memory or coverage in the environment takes the place of address.
"""

import configparser
import os
import re
import zipfile

from tools.portability.sanitized import FIXED_ADDRESS, run_sanitized
from tools.testing.project import DEVICES, ROOT, ScratchCase, long_test

TARGETS = {f"{name.replace('-', '_')}_fuzzer"
           for name in [*DEVICES, "host", "image", "state", "trace"]}

# What their base-builder and base-runner images set, less warnings and -stdlib=libc++.
FATAL_CHECKS = ("array-bounds,bool,builtin,enum,integer-divide-by-zero,null,object-size,return,"
                "returns-nonnull-attribute,shift,signed-integer-overflow,unreachable,vla-bound")
GUIDED = " -fsanitize=fuzzer-no-link"
BASE_FLAGS = ("-O1 -fno-omit-frame-pointer -gline-tables-only "
              "-DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION ")
SANITIZER_FLAGS = {
    "address": "-fsanitize=address -fsanitize-address-use-after-scope" + GUIDED,
    "undefined": f"-fsanitize={FATAL_CHECKS},unsigned-integer-overflow "
                 f"-fno-sanitize-recover={FATAL_CHECKS}" + GUIDED,
    "memory": "-fsanitize=memory -fsanitize-memory-track-origins" + GUIDED,
    "coverage": "-fprofile-instr-generate -fcoverage-mapping -pthread",
}
RUN_VARIABLES = {"ASAN_OPTIONS": "detect_stack_use_after_return=1:strict_memcmp=1",
                 "UBSAN_OPTIONS": "silence_unsigned_overflow=1"}
RUN_FLAGS = ["-rss_limit_mb=2560", "-timeout=25", "-seed=1337"]
LEAST_EDGES = 100  # their bad_build_check refuses a target with fewer
NEW_INPUTS = 200


class OssFuzzTest(ScratchCase):
    def build(self, sanitizer):
        folders = {name: self.folder / name.lower() for name in ("SRC", "OUT", "WORK")}
        for folder in folders.values():
            folder.mkdir()
        (folders["SRC"] / "ferry").symlink_to(ROOT)
        script = self.write("src/build.sh", (ROOT / ".clusterfuzzlite/build.sh").read_bytes())
        flags = BASE_FLAGS + SANITIZER_FLAGS[sanitizer]
        self.execute("bash", "-eux", script, timeout=1200, env={
            "PATH": os.environ["PATH"], "CC": "clang", "CXX": "clang++", "CFLAGS": flags,
            "CXXFLAGS": f"{flags} {FIXED_ADDRESS}", "LIB_FUZZING_ENGINE": "-fsanitize=fuzzer",
            "SANITIZER": sanitizer, "FUZZING_ENGINE": "libfuzzer", **folders})
        return folders["OUT"]

    def unpack_seeds(self, program):
        seeds = self.folder / program.name
        with zipfile.ZipFile(f"{program}_seed_corpus.zip") as archive:
            archive.extractall(seeds)
            return seeds, sum(member.file_size != 0 for member in archive.infolist())

    def start(self, program, *arguments):
        done = run_sanitized(program, *RUN_FLAGS, *arguments, cwd=program.parent,
                             env={**os.environ, **RUN_VARIABLES})
        self.assertEqual(done.returncode, 0, done.stderr[-4000:])
        return done.stderr

    def fuzz(self, program):
        seeds, count = self.unpack_seeds(program)
        options = configparser.ConfigParser()
        options.read(f"{program}.options")
        flags = [f"-{name}={value}" for name, value in options["libfuzzer"].items()]
        flags += [f"-dict={path}" for path in program.parent.glob(f"{program.name}.dict")]
        said = self.start(program, *flags, f"-runs={count + NEW_INPUTS}", seeds)
        self.assertIn(f"seed corpus: files: {count} ", said)
        self.assertGreater(int(re.search(r"INITED cov: (\d+)", said)[1]), LEAST_EDGES)
        self.assertRegex(said, "Dictionary: [1-9]" if program.name == "trace_fuzzer" else
                         "found LLVMFuzzerCustomMutator")

    def measure_coverage(self, program):
        seeds, count = self.unpack_seeds(program)
        nothing = self.folder / f"{program.name}.merged"
        nothing.mkdir()
        self.assertIn(f"{count} files", self.start(program, "-merge=1", nothing, seeds))
        profile = program.with_name("default.profraw")
        self.assertTrue(profile.read_bytes())
        profile.unlink()

    @long_test
    def test_every_target_builds_and_runs_from_its_seeds(self):
        sanitizer = os.environ.get("SANITIZER", "address")
        out = self.build(sanitizer)
        self.assertEqual({path.name for path in out.iterdir() if os.access(path, os.X_OK)}, TARGETS)
        for name in sorted(TARGETS):
            with self.subTest(name):
                (self.measure_coverage if sanitizer == "coverage" else self.fuzz)(out / name)
