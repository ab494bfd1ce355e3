# The command on the systems and the Bazels that tools/test cannot reach (docs/building.md).
name: Other systems
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true
defaults:
  run:
    shell: bash
jobs:
  msvc:
    runs-on: windows-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - run: cmake -S . -B build
      - run: cmake --build build --config Release --parallel
      - run: cmake --install build --config Release --prefix installed
      - run: tools/release/try-command installed/bin/ferry

  mingw:
    runs-on: windows-latest
    timeout-minutes: 20
    env:
      CC: gcc
      CMAKE_GENERATOR: Ninja
    steps:
      - uses: actions/checkout@v4
      - run: cmake -S . -B build
      - run: cmake --build build
      - run: tools/release/try-command build/bin/ferry

  macos:
    runs-on: macos-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - name: Build with the system's own bash and compiler
        run: /bin/bash tools/ferry --version
      - run: brew install llvm lld
      - run: cmake -S . -B build -G Xcode
      - run: cmake --build build --config Release
      - run: tools/release/try-command build/bin/ferry

  bazel:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        version: ["", latest] # an empty one leaves it to .bazeliskrc
    env:
      USE_BAZEL_VERSION: ${{ matrix.version }}
    steps:
      - uses: actions/checkout@v4
      - run: >-
          sudo apt-get update -qq &&
          sudo apt-get install -y -qq libgtest-dev libgmock-dev libunicorn-dev libbenchmark-dev
          binutils-m68k-linux-gnu
      - run: tools/bzl version
      - run: tools/bzl test --config=asan //...
      - run: tools/ferry --version
      # Bazel's own build, and not the one that tools/ferry falls back to.
      - run: tools/release/try-command .build/bin/ferry
