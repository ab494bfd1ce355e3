name: Prune the fuzzers' corpus
on:
  schedule:
    - cron: "17 5 * * *" # well after the nightly batch has stored its corpus
  workflow_dispatch:
permissions: read-all
jobs:
  prune:
    uses: ./.github/workflows/clusterfuzzlite.yml
    with:
      mode: prune
      seconds: 600
      sanitizers: '["address"]'
