name: tests
on:
  push: {branches: [main]}
  pull_request:
permissions: {contents: read}
jobs:
  tests:
    strategy:
      fail-fast: false
      matrix: {os: [ubuntu-latest, macos-latest, windows-latest]}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with: {python-version: "3.11"}
      - if: runner.os != 'Windows'
        run: bash .ci/run
      - if: runner.os == 'Windows'
        run: |
          python -m pip install -c requirements.lock -e ".[test]"
          python -m pytest -q -n auto --dist loadgroup
