name: Prune the fuzzers' corpus
on:
  schedule:
    - cron: "17 7 * * *" # well after the last nightly run has stored its corpus
  workflow_dispatch:
permissions: read-all
concurrency: fuzz-corpus
jobs:
  prune:
    uses: ./.github/workflows/clusterfuzzlite.yml
    with:
      mode: prune
      seconds: 600
      sanitizers: '["address"]'
