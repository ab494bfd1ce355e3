"""A program is started again for a bad layout, and never for a fault of its own."""

from tools.portability.building import build
from tools.portability.sanitized import FIXED_ADDRESS, run_sanitized
from tools.testing.project import ScratchCase

# A vast stack limit pushes the libraries out of place, as wide randomisation does.
MISPLACED_AT_FIRST = f'test -e tried || ulimit -s {24 << 30}; echo >>tried; exec "$0" "$@"'
CRASHES_IF_ASKED = """
int main(int argc, char **argv) {
    return argc > 1 ? *(volatile char *)argv[argc] : 0;
}
"""


class SanitizedTest(ScratchCase):
    def test_only_a_bad_layout_is_tried_again(self):
        if self.execute("bash", "-c", "ulimit -Hs").stdout != "unlimited\n":
            self.skipTest("the stack limit cannot be raised")
        source = self.folder / self.write("program.c", CRASHES_IF_ASKED)
        tried = self.folder / "tried"
        for sanitizer in "thread", "memory":
            with self.subTest(sanitizer):
                program = build(self.folder / sanitizer, [source], f"-fsanitize={sanitizer}",
                                FIXED_ADDRESS)
                tried.unlink(missing_ok=True)
                done = run_sanitized("bash", "-c", MISPLACED_AT_FIRST, program, cwd=self.folder)
                self.assertEqual(done.returncode, 0, done.stderr)
                self.assertGreater(len(tried.read_text()), 1)
                self.assertIn("Sanitizer: SEGV", run_sanitized(program, "crash").stderr)
