name: Test and build

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, windows-2022]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Tests and checks on Linux
        if: runner.os == 'Linux'
        run: .ci/run
      - name: NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - name: Tests on Windows
        if: runner.os == 'Windows'
        run: python installer/launch.py test -q --numprocesses auto
      - name: Build, with the smoke test
        run: python installer/launch.py build
      - uses: actions/upload-artifact@v4
        with:
          name: fli-${{ runner.os }}
          path: dist/fli-*
          if-no-files-found: error
