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
  linux:
    runs-on: ubuntu-latest
    container:
      image: python:3.11-bookworm # .ci/run expects Debian, and root
      options: --init --shm-size=1g
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: manual
          path: site

  # The README's way in, a run through Prefect and Dask, and the pinned results. Most other tests need Linux.
  desktop:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Windows'
        shell: cmd
        run: |
          python -m venv .venv && .venv\Scripts\pip install --constraint deploy\constraints.txt .[dev] || exit /b 1
          echo %CD%\.venv\Scripts>>"%GITHUB_PATH%"
      - if: runner.os == 'macOS'
        run: scripts/setup dev && echo "$PWD/.venv/bin" >>"$GITHUB_PATH"
      - run: vr allocate example --store results/country --report results/plan.html --out results/plan.xlsx
      - run: vr run four-policies --out results/four-policies
      - run: vr status results/four-policies --verify
      - run: pytest -m "not slow" tests/baselines tests/vrmodels
        env:
          PYTHONUTF8: "1" # the tests read their own files without naming an encoding
