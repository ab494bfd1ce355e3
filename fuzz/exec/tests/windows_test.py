"""--exec in ferry.exe, under Wine."""

from pathlib import Path

from tools.portability.command_builds import MINGW, windows_command
from tools.testing.project import INCLUDES, ROOT, ScratchCase

TRACE = """device nds-ipc
arm9 w16 04000184 8000
arm7 w16 04000184 8000
arm9 w32 04000188 000000AA
repeat 2 arm7 r32 04100000 = 000000AA
"""


class Windows(ScratchCase):
    def test_a_program_is_driven_and_a_missing_one_is_explained(self):
        ferry = self.enterContext(windows_command())
        system = Path(ferry.env["WINEPREFIX"], "drive_c/windows/system32")
        system.mkdir(parents=True)
        (system / "cmd.exe").symlink_to(next(Path("/usr/lib").glob(
            "*/wine/x86_64-windows/cmd.exe")))
        self.execute(MINGW, *INCLUDES, ROOT / "fuzz/exec/tests/bridge.c",
                     ROOT / "examples/plugin/my_ipc.c", "-o", "my bridge.exe")
        run = [*ferry.command, "run", self.write("a.trace", TRACE), "--exec"]
        played = self.execute(*run, '"my bridge.exe"', status=1, env=ferry.env)
        self.assertIn("expected 000000AA, got 00000000, first at repeat 2", played.stdout)
        missing = self.execute(*run, "missing.exe", status=2, env=ferry.env)
        self.assertIn("before its greeting", missing.stderr)
