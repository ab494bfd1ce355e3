"""`list --layout` says what device.h says, and a plugin that states another layout is refused."""

import json
import os

from fuzz.cli.tests.plugins import EXAMPLE, PluginCase
from tools.portability.api import children
from tools.testing.project import INCLUDES, ROOT

CLANG = ["clang", "-std=c11", *INCLUDES, "-include", "ferry/device.h"]


class Listing(PluginCase):
    def test_it_has_every_struct_and_field_of_the_header(self):
        unit = json.loads(self.execute(*CLANG, "-fsyntax-only", "-Xclang", "-ast-dump=json",
                                       self.write("empty.c", "")).stdout)
        prints = ['printf("version %d\\n", FERRY_INTERFACE_VERSION);']
        for node in children(unit, "RecordDecl"):
            if (name := node.get("name", "")).startswith("ferry_"):
                prints.append(f'printf("{name} size %zu\\n", sizeof({name}));')
                prints += [f'printf("{name}.{field} offset %zu size %zu\\n", '
                           f'offsetof({name}, {field}), sizeof(({name} *)0)->{field});'
                           for field in (child["name"] for child in children(node, "FieldDecl"))]
        self.write("a.c", f"#include <stdio.h>\nint main(void) {{ {''.join(prints)} }}\n")
        self.execute(*CLANG, "a.c", "-o", "a")
        expected = self.execute("./a").stdout.splitlines()
        self.assertEqual(self.ferry("list", "--layout").stdout.splitlines(), expected)

        listed = json.loads(self.ferry("list", "--layout", "--json").stdout)
        lines = [f"version {listed['interface_version']}"]
        for struct in listed["structs"]:
            lines.append("{name} size {size}".format(**struct))
            lines += ["{}.{name} offset {offset} size {size}".format(struct["name"], **field)
                      for field in struct["fields"]]
        self.assertEqual(lines, expected)

    def test_it_takes_no_device(self):
        self.assertIn("takes no device", self.ferry("list", "--layout", "gc-pi", status=2).stderr)


class Checking(PluginCase):
    """The numbers are those of a 64-bit machine."""

    @classmethod
    def setUpClass(cls):
        cls.library = cls.build(EXAMPLE, ROOT / "fuzz/cli/tests/layout_plugin.c")

    def load(self, layout, status):
        trace = self.write("a.trace", "device nds-ipc\narm9 r16 04000184 = 0101\n")
        stated = {} if layout is None else {"LAYOUT": layout}
        return self.ferry("run", trace, "--plugin", self.library, status=status,
                          env={**os.environ, **stated}).stderr

    def test_the_listing_passes(self):
        self.load(self.ferry("list", "--layout").stdout, status=0)

    def test_a_part_in_another_style_passes(self):
        self.load("Device.PortCount offset 40\r\n\r\n  FerryDevice.set_  offset 192 size 8\n"
                  "device._ offset 25 size 7\nDEVICE._pad0 offset 44\nOutput size 24", status=0)

    def test_each_fault_is_named(self):
        for layout, cause in [
            ("Device size 216\nDevice.Ports offset 32\nDevice.Registers offset 40\n"
             "Device.Load offset 208",
             "its ferry_device.registers is at offset 40, but ferry/device.h has it at 48, "
             "and port_count at 40; compare with `ferry list --layout`"),
            ("Device._ports offset 25", "ports is at offset 25, but ferry/device.h has it at 32;"),
            ("Device.size offset 136 size 4", "size has size 4, but ferry/device.h gives it 8"),
            ("Device size 216\nSetup size 1\nDevice.save offset 208",
             "its ferry_device has size 216, but ferry/device.h gives it 224"),
            ("Device.port offset 32", "its ferry_device has a field 'port' that"),
            ("Output.ports offset 32", "its ferry_output has a field 'ports' that"),
            ("Devices size 224", "a struct 'Devices' that"),
            ("version 2\nferry_device.added offset 224",
             "for version 2 of the device interface, and this ferry takes version 1"),
            *((line, f"the line '{line}', which is not") for line in (
                "Device", "Device.name size 8", "Device. offset 0", "Device size 0xE0",
                "Device.name offset 0 size", "Device offset 0 size 224")),
            *((empty, "gives no struct or field to check") for empty in (None, "version 1\n")),
        ]:
            with self.subTest(layout):
                self.assertIn(cause, self.load(layout, status=2))
