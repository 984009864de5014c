name: notebooks
on: [push, pull_request]
jobs:
  papermill:
    strategy:
      fail-fast: false
      matrix: {os: [ubuntu-latest, macos-latest, windows-latest]}
    runs-on: ${{ matrix.os }}
    defaults: {run: {shell: bash}}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with: {python-version: "3.11"}
      - run: pip install -c requirements.lock .
      - run: |
          mkdir -p out
          for notebook in notebooks/*.ipynb; do
            papermill "$notebook" "out/$(basename "$notebook")" -p profile smoke -p output_dir out
          done
      - uses: actions/upload-artifact@v6
        if: always()
        with: {name: "results-${{ matrix.os }}", path: out}
