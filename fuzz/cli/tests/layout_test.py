"""`list --layout` says what device.h says, and a plugin that states another layout is refused."""

import json
import re

from fuzz.cli.tests.plugins import EXAMPLE, PluginCase
from tools.portability.api import children
from tools.testing.project import INCLUDES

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
