# This workflow has not been run yet.
name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      TORCH: cpu
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0   # some tests read earlier releases
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: .ci/run
