name: notebooks
on:
  push: {branches: [main]}
  pull_request:
permissions: {contents: read}
jobs:
  papermill:
    strategy:
      fail-fast: false
      matrix: {os: [ubuntu-latest, macos-latest, windows-latest]}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env: {NUMBA_CACHE_DIR: "${{ github.workspace }}/.compiled"}
    defaults: {run: {shell: bash}}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with: {python-version: "3.11"}
      - uses: actions/cache@v5
        with:
          path: .compiled
          key: compiled-${{ matrix.os }}-${{ hashFiles('dynsub/**/*.py', 'requirements.lock') }}
          restore-keys: compiled-${{ matrix.os }}-
      - run: pip install -c requirements.lock .
      - run: |
          mkdir -p out
          for notebook in notebooks/*.ipynb; do
            papermill "$notebook" "out/$(basename "$notebook")" -p profile smoke -p output_dir out
          done
      - run: dynsub check out
      - uses: actions/upload-artifact@v6
        if: always()
        with: {name: "results-${{ matrix.os }}", path: out}
