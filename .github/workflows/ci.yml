name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container:
      image: debian:12
      # An init reaps Bazel's server. The rest lets tests turn address randomisation off.
      options: --init --security-opt seccomp=unconfined
    steps:
      - run: apt-get update -qq && apt-get install -y -qq git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      # clang 14's sanitizers cannot start reliably in a wider random layout.
      - run: FERRY_LONG_TESTS=1 setarch -R .ci/run
