name: Fuzz a pull request
on:
  pull_request:
    paths: ["plugin/**", "fuzz/**", "corpus/**", ".clusterfuzzlite/**"]
permissions: read-all
concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true
jobs:
  code-change:
    uses: ./.github/workflows/clusterfuzzlite.yml
    with:
      mode: code-change
      seconds: 600
