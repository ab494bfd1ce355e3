# A tag such as v1.0.0 makes a draft release with both packages, for a person to publish.
name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
defaults:
  run:
    shell: bash
jobs:
  package:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container:
      image: debian:12
      options: --init --security-opt seccomp=unconfined # as in ci.yml
    steps:
      - run: apt-get update -qq && apt-get install -y -qq git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - name: The tag is FERRY_VERSION
        run: grep -Fx "#define FERRY_VERSION \"${GITHUB_REF_NAME#v}\"" plugin/include/ferry/ferry.h
      - run: FERRY_LONG_TESTS=1 setarch -R .ci/run
      - run: tools/package .build/packages && tools/package --windows .build/packages
      - run: mv .build/packages packages
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: packages

  try-on-windows:
    needs: package
    runs-on: windows-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: packages
      - run: 7z x -ounpacked ferry-*-windows.zip
      - run: CC=gcc CMAKE_GENERATOR=Ninja tools/release/try-command unpacked/*/bin/ferry.exe

  draft:
    needs: try-on-windows
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: packages
      - run: sha256sum ferry-* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ferry-* SHA256SUMS
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
