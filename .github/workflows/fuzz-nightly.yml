# A run has one sanitizer. The corpus is stored under its target's name alone, and a run can store a
# name only once. The runs are far enough apart for each to start from the last one's corpus.
name: Fuzz nightly
on:
  schedule:
    - cron: "17 0 * * *"
    - cron: "17 2 * * *"
    - cron: "17 4 * * *"
  workflow_dispatch:
    inputs:
      sanitizer:
        description: address, undefined or memory
        default: address
        required: true
permissions: read-all
concurrency: fuzz-corpus
jobs:
  batch:
    uses: ./.github/workflows/clusterfuzzlite.yml
    with:
      mode: batch
      seconds: 3600
      sanitizers: >-
        ["${{ github.event.inputs.sanitizer
        || github.event.schedule == '17 2 * * *' && 'undefined'
        || github.event.schedule == '17 4 * * *' && 'memory'
        || 'address' }}"]
