"""The headers stay compatible with what plugin/compat/ records, and the checks can tell."""

import re
import shutil

from tools.portability import abi, api
from tools.testing.project import ROOT, ScratchCase

INCLUDE = ROOT / "plugin/include"


def append_to(struct):
    return rf"\}} {struct};", r"void (*added)(void); \g<0>"


NEXT_VERSION = r"(FERRY_INTERFACE_VERSION )(\d+)", r"\g<1>1\2"
GROWN = [append_to("ferry_device"), append_to("ferry_plugin"), NEXT_VERSION]


class HeadersCase(ScratchCase):
    def edited(self, header, *edits):
        """A copy of the headers, with each (pattern, replacement) made once in one of them."""
        include = shutil.copytree(INCLUDE, self.folder / "include", dirs_exist_ok=True)
        path = include / "ferry" / header
        source = path.read_text()
        for pattern, replacement in edits:
            source, made = re.subn(pattern, replacement, source, count=1)
            self.assertEqual(made, 1, pattern)
        path.write_text(source)
        return include


class AbiTest(HeadersCase):
    def breaks(self, *edits):
        dump = abi.dump(self.edited("device.h", *edits))
        return "\n".join(abi.breaks(abi.DUMP.read_text(), dump))

    def test_it_is_kept(self):
        self.assertEqual(self.breaks(), "")

    def test_fields_may_be_appended_with_a_new_version(self):
        self.assertEqual(self.breaks(*GROWN), "")
        self.assertIn("must rise, to tell of ferry_device.added",
                      self.breaks(append_to("ferry_device")))

    def test_other_changes_fail_even_beside_appended_fields(self):
        changes = {
            "inserted": (r"size_t size;\n\n", r"void *inserted; \g<0>"),
            "clock_seconds": (r"(clock_cycles;)(.*\s*uint32_t )(clock_seconds;)", r"\3\2\1"),
            "ferry_register": append_to("ferry_register"),
            "ferry_setup": append_to("ferry_setup"),
            "ferry_time": ("uint64_t ferry_time", "uint32_t ferry_time"),
            "reset": (r"\(\*reset\)\(void \*self, ferry_time now", "(*reset)(void *self"),
            "memory_blank": ("uint8_t memory_blank", "uint32_t memory_blank"),
            "finish": (r"void \(\*finish\).*", ""),
        }
        for named, change in changes.items():
            for others in [], GROWN:
                with self.subTest(named, grown=bool(others)):
                    self.assertRegex(self.breaks(change, *others), f"(?s)abidiff.*{named}")


class ApiTest(HeadersCase):
    def breaks(self, header, *edits):
        listing = api.listing(self.edited(header, *edits))
        return "\n".join(api.breaks(api.recorded(), listing))

    def test_it_is_kept(self):
        self.assertEqual(self.breaks("ferry.h"), "")

    def test_additions_and_private_changes_pass(self):
        self.assertEqual(self.breaks(
            "nds_ipc.h", append_to("ferry_nds_ipc_config"),
            (r"uint32_t irq\[2\];", "char first; uint64_t irq[2];"),
            ("uint16_t sync;", "uint32_t renamed;"),
            (r"STATE_SIZE \d+", "STATE_SIZE 999"),
            ("void ferry_nds_ipc_reset", r"void ferry_nds_ipc_added(void); \g<0>")), "")

    def test_each_kind_of_change_fails(self):
        changes = {
            "function ferry_nds_ipc_reset": ("void ferry_nds_ipc_reset.*", ""),
            "function ferry_nds_ipc_read8": (r"uint8_t (ferry_nds_ipc_read8)", r"int \1"),
            "function ferry_nds_ipc_load": (r"state, size_t size\)", "state, int size)"),
            "object ferry_nds_ipc_device": ("ferry_nds_ipc_device", "ferry_nds_ipc_generic"),
            "constant FERRY_NDS_IPC_CNT_FLUSH": ("FLUSH 0x0008", "FLUSH 0x0010"),
            "constant FERRY_NDS_IPC_DISABLED_READ_LAST": ("READ_LAST\n", "READ_LAST = 2\n"),
            "field ferry_nds_ipc_config[0]": (r"ipc_config \{", r"\g<0> int first;"),
        }
        report = self.breaks("nds_ipc.h", *changes.values())
        for named in changes:
            self.assertIn(named, report)
        self.assertEqual(len(report.splitlines()), len(changes), report)
