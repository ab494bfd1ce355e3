"""ferry_device.rs says what device.h says, and its example works, with each rustc that is here."""

import ctypes
import json
import os
import re
import shutil
import textwrap

from tools.portability.api import children
from tools.testing.project import INCLUDES, ROOT, ScratchCase

BINDING = ROOT / "plugin/rust/ferry_device.rs"
EXAMPLE = ROOT / "examples/rust/my_ipc.rs"
MANUAL = ROOT / "docs/other-languages.md"
# Debian's is the oldest that the file supports.
COMPILERS = sorted({"/usr/bin/rustc", shutil.which("rustc") or "/usr/bin/rustc"})
CLANG = ["clang", "-std=c11", *INCLUDES, "-include", "ferry/device.h"]

RUST_NAMES = {"void": "c_void", "char": "c_char", "bool": "bool", "_Bool": "bool",
              "size_t": "usize", "uint8_t": "u8", "uint32_t": "u32", "uint64_t": "u64",
              "ferry_option": "DeviceOption"}


def rust_type(c):
    """The Rust for a C type as clang prints it."""
    if function := re.fullmatch(r"(.*) ?\(\*\)\((.*)\)", c):
        result, parameters = function[1].strip(), map(rust_type, function[2].split(", "))
        arrow = "" if result == "void" else f" -> {rust_type(result)}"
        return f'Option<unsafe extern "C" fn({", ".join(parameters)}){arrow}>'
    base, *pointers = c.split("*")
    name = base.replace("const", "").strip()
    rust = RUST_NAMES.get(name) or name.removeprefix("ferry_").title()
    for target in [base, *pointers][:-1]:
        rust = f"*{'const' if 'const' in target else 'mut'} {rust}"
    return rust


class LayoutTest(ScratchCase):
    """Two programs, both written from the header, print the same facts in C and in Rust."""

    def setUp(self):
        super().setUp()
        empty = self.write("empty.c", "")
        unit = json.loads(
            self.execute(*CLANG, "-fsyntax-only", "-Xclang", "-ast-dump=json", empty).stdout)
        self.structs = {
            node["name"]: {field["name"]: field["type"]["qualType"]
                           for field in children(node, "FieldDecl")}
            for node in children(unit, "RecordDecl") if node.get("name", "").startswith("ferry_")}
        self.aliases = {node["name"]: node["type"]["qualType"]
                        for node in children(unit, "TypedefDecl")
                        if node["name"].startswith("ferry_") and node["name"] not in self.structs}
        self.constants = [constant["name"] for enum in children(unit, "EnumDecl")
                          for constant in children(enum, "EnumConstantDecl")]
        self.constants += re.findall(r"^#define (FERRY_(?!EXPORT)\w+) \S",
                                     self.execute(*CLANG, "-E", "-dM", empty).stdout, re.MULTILINE)

    def facts(self):
        """For each number: what it is, and an expression for it in C and in Rust."""
        for name in self.constants:
            yield name, name, name.removeprefix("FERRY_")
        for name, fields in self.structs.items():
            rust = rust_type(name)
            yield f"size of {name}", f"sizeof({name})", f"size_of::<{rust}>()"
            yield f"alignment of {name}", f"_Alignof({name})", f"align_of::<{rust}>()"
            for field, c in fields.items():
                yield (f"{name}.{field}", f"offsetof({name}, {field})",
                       f"offset!({rust}, {field}, {rust_type(c)})")

    def in_c(self):
        prints = "".join(f'printf("{what} = %llu\\n", (unsigned long long)({c}));\n'
                         for what, c, _ in self.facts())
        self.write("facts.c", f"#include <stdio.h>\nint main(void) {{\n{prints}}}\n")
        self.execute(*CLANG, "facts.c", "-o", "facts")
        return self.execute("./facts").stdout.splitlines()

    def in_rust(self, rustc, binding):
        """The program builds only if each type has just the header's fields, with their types."""
        lines = [f'println!("{what} = {{}}", {rust});' for what, _, rust in self.facts()]
        lines += [f"let _ = |{rust_type(name)} {{ {', '.join(f'{f}: _' for f in fields)} }}| ();"
                  for name, fields in self.structs.items()]
        lines += [f"let _ = |value: {rust_type(name)}| -> {rust_type(c)} {{ value }};"
                  for name, c in self.aliases.items()]
        self.write("ferry_device.rs", binding)
        self.write("facts.rs", """
            mod ferry_device;
            use ferry_device::*;
            use std::{mem::*, os::raw::*, ptr::addr_of};
            macro_rules! offset {
                ($whole:ty, $field:ident, $part:ty) => {{
                    let whole = MaybeUninit::<$whole>::uninit();
                    let part: *const $part = unsafe { addr_of!((*whole.as_ptr()).$field) };
                    part as usize - whole.as_ptr() as usize
                }};
            }
            fn main() {""" + "\n".join(lines) + "}")
        self.execute(rustc, "--edition", "2021", "-D", "warnings", "facts.rs", "-o", "facts")
        return self.execute("./facts").stdout.splitlines()

    def test_types_and_constants_are_the_headers(self):
        expected = self.in_c()
        for rustc in COMPILERS:
            with self.subTest(rustc):
                self.assertEqual(self.in_rust(rustc, BINDING.read_text()), expected)

    def test_each_kind_of_difference_is_seen(self):
        expected = self.in_c()
        changes = {
            "OUTPUT_SOUND": ("OUTPUT_SOUND: u32 = 2", "OUTPUT_SOUND: u32 = 4"),
            "ferry_link.zero": ("zero: u8,\n        pub one", "one: u8,\n        pub zero"),
            "in_padding": ("pub number: u32,", "pub number: u32, pub in_padding: u32,"),
            "mismatched types": ("output: u32, offset: u32", "output: u32"),
        }
        for named, (old, new) in changes.items():
            with self.subTest(named), self.assertRaisesRegex(AssertionError, named):
                changed = BINDING.read_text().replace(old, new)
                self.assertEqual(set(self.in_rust(COMPILERS[0], changed)), set(expected))


class ExampleTest(ScratchCase):
    def build(self, rustc, *changes):
        """By the example's own line, with each (old, new) made once in the declarations."""
        binding = BINDING.read_text()
        for old, new in changes:
            self.assertEqual(binding.count(old), 1, old)
            binding = binding.replace(old, new)
        self.write(str(BINDING.relative_to(ROOT)), binding)
        self.write(str(EXAMPLE.relative_to(ROOT)), EXAMPLE.read_text())
        arguments = re.findall(r"^//! rustc (.*)", EXAMPLE.read_text(), re.MULTILINE)[0].split()
        self.execute(rustc, *arguments, "-D", "warnings")

    def assert_breaks_one_rule(self, library):
        done = self.ferry("test", "--plugin", library, "--json", status=1)
        device, = json.loads(done.stdout)["devices"]
        self.assertEqual([rule["rule"] for rule in device["rules"]
                          if rule["verdict"] in ("broken", "unsettled")], ["IPC-16"])

    def test_its_own_build_line_gives_a_plugin_that_breaks_one_rule(self):
        for rustc in COMPILERS:
            with self.subTest(rustc):
                self.build(rustc)
                self.assert_breaks_one_rule("./mine.so")

    def test_so_do_the_manuals_steps_with_cargo_and_it_states_the_whole_layout(self):
        """The newest cargo here chooses the newest edition."""
        (self.folder / "ferry").symlink_to(ROOT)
        self.execute("cargo", "new", "--lib", "mine")
        crate = self.folder / "mine"
        start = (crate / "Cargo.toml").read_text().partition("[dependencies]")[0]
        end = re.findall(r"```toml\n(.*?) *```", MANUAL.read_text(), re.DOTALL)[0]
        self.write("mine/Cargo.toml", start + textwrap.dedent(end))
        self.write("mine/src/lib.rs",
                   re.sub(r".*delete these three lines(.*\n){3}", "", EXAMPLE.read_text()))
        self.assertNotIn("#[path", (crate / "src/lib.rs").read_text())
        self.execute("cargo", "build", "--offline", "--target-dir", "target", cwd=crate,
                     env={**os.environ, "RUSTFLAGS": "-D warnings"})
        library = crate / "target/debug/libmine.so"
        self.assert_breaks_one_rule(library)

        layout = ctypes.CDLL(str(library)).ferry_plugin_layout
        layout.restype = ctypes.c_char_p
        self.assertEqual(layout().decode().splitlines(),
                         self.ferry("list", "--layout").stdout.splitlines())

    def test_a_struct_that_has_lost_a_field_is_refused_as_the_manual_shows(self):
        self.build(COMPILERS[0], ("pub port_count: u32,", ""), ("port_count: 0,", ""))
        refusal = self.ferry("test", "--plugin", "./mine.so", status=2).stderr
        self.assertRegex(refusal, "registers is at offset 40")
        self.assertIn(refusal, MANUAL.read_text())
