"""The benchmarks build and run, and their figures are reduced rightly. No time is judged."""

import os
import re

from tools.benchmarks.commands import BenchError
from tools.benchmarks.pairs import read_pairs
from tools.benchmarks.run import PAGE, write_figures
from tools.benchmarks.tables import fuzz_row, pairs_table
from tools.testing.project import DEVICES, FERRY, ROOT, ScratchCase, long_test

WITHOUT_MELONDS = {name: value for name, value in os.environ.items() if "MELONDS" not in name}


def report(target, ferry, floor, **more):
    """What Google Benchmark writes, for ferry's times in microseconds and the floor's in ns."""
    runs = [{"family_index": 0, "run_name": f"In/out/{side}/iterations:5", "run_type": "iteration",
             "cpu_time": time, "real_time": 1, "time_unit": unit, **more}
            for side, times, unit in (("ferry", ferry, "us"), ("floor", floor, "ns"))
            for time in times]
    return {"context": {"floor of In/out": "less", "target of In/out": target},
            "benchmarks": runs + [{**runs[0], "run_type": "aggregate", "cpu_time": 0}]}


class BenchTest(ScratchCase):
    def bench(self, *arguments, status=0):
        return self.execute(ROOT / "tools/bench", "--repetitions=1", "--fuzz-time=1", *arguments,
                            status=status, env=WITHOUT_MELONDS)

    @long_test
    def test_every_row_runs_or_says_that_it_was_skipped(self):
        shown = self.bench().stdout
        self.assertEqual(re.findall(r"\| at most ([\d.]+): ", shown),
                         ["2", "2", "3", "1.5", "2", "3", "2"])
        self.assertIn("melonDS rows were skipped: MELONDS_SOURCE", shown)
        self.assertRegex(shown, r"has [1-9]\d* bytes of code and [1-9]\d* of constants")
        for device in DEVICES:
            self.assertRegex(shown, rf"\| {device} +\| \d+ +\| \d+ ")
            self.assertRegex(shown, rf"\| {device} +\| [\d.]+ million +\|")
        self.assertNotIn("Before", shown)
        self.assertRegex(shown, r"512 MiB image, .* and [5-7]\d\d MiB ")  # one copy of it
        self.assertIn("`--jobs 2`", shown)

    @long_test
    def test_words_choose_rows_and_an_earlier_build_runs_beside(self):
        shown = self.bench("PI burst", "gc-pi", "--before", os.path.relpath(FERRY, self.folder))
        self.assertEqual(re.findall(r"^\| (\w.*?) *\|", shown.stdout, re.MULTILINE),
                         ["Work", "A PI burst", "Fuzzing under ASan+UBSan", "gc-pi"])
        self.assertRegex(shown.stdout, r"million +\| [\d.]+ million +\| [\d.]+ ")

    def test_bad_usage_is_named(self):
        for argument, cause in {"(none": "no row has a name that holds (none",
                                "--write": "MELONDS_BUILD are not set",
                                "--before=missing": "not a program",
                                "--repetitions=0": "at least 1"}.items():
            self.assertIn(cause, self.bench(argument, status=2).stderr)

    def test_the_least_times_make_the_ratio(self):
        times = [9, 3, 4], [2000, 8000, 4000]
        self.assertRegex(pairs_table(read_pairs(report("1.5", *times))),
                         r"out \| 3.00 µs \| less, 2.00 µs \| 1.500 \| 1.000 +\| at most 1.5: met")
        self.assertIn("at most 1.4: MISSED", pairs_table(read_pairs(report("1.4", *times))))
        self.assertEqual(fuzz_row("gc-pi", 2e6, 5e5),
                         ["gc-pi", "2.00 million", "0.50 million", "4.00", "3 million: MISSED"])

    def test_work_that_went_wrong_has_no_time(self):
        with self.assertRaisesRegex(BenchError, "In/out/ferry.*: it was lost"):
            read_pairs(report("1", [1], [1], error_occurred=True, error_message="it was lost"))

    def test_writing_replaces_the_figures_alone(self):
        page = self.folder / self.write("page.md", PAGE.read_bytes())
        write_figures(page, ["one", r"\two"])
        head, rest = PAGE.read_text("utf-8").split("<!-- tools/bench --write -->")
        self.assertEqual(page.read_text("utf-8"), head + "<!-- tools/bench --write -->\n\n"
                         "one\n\n\\two\n\n" + rest[rest.index("<!-- end -->"):])
        with self.assertRaisesRegex(BenchError, "has lost"):
            write_figures(self.folder / self.write("other.md", "text"), ["one"])
