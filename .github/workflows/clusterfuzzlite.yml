# What the fuzz-*.yml workflows call. The corpus and any crashes are kept as artifacts.
name: ClusterFuzzLite
on:
  workflow_call:
    inputs:
      mode:
        type: string
        required: true
      seconds:
        description: For each sanitizer, shared among the targets
        type: number
        required: true
      sanitizers:
        description: Only one, in a mode that stores the corpus
        type: string
        default: '["address", "undefined", "memory"]'
jobs:
  fuzz:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        sanitizer: ${{ fromJSON(inputs.sanitizers) }}
    steps:
      - uses: google/clusterfuzzlite/actions/build_fuzzers@v1
        with:
          language: c
          github-token: ${{ secrets.GITHUB_TOKEN }}
          sanitizer: ${{ matrix.sanitizer }}
      - uses: google/clusterfuzzlite/actions/run_fuzzers@v1
        with:
          language: c
          github-token: ${{ secrets.GITHUB_TOKEN }}
          sanitizer: ${{ matrix.sanitizer }}
          mode: ${{ inputs.mode }}
          fuzz-seconds: ${{ inputs.seconds }}
