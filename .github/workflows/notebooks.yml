name: notebooks
on: [push, pull_request]
jobs:
  papermill:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11"}
      - run: pip install -c requirements.lock .
      - run: |
          mkdir -p out
          for notebook in notebooks/*.ipynb; do
            papermill "$notebook" "out/$(basename "$notebook")" -p profile smoke -p output_dir out
          done
      - uses: actions/upload-artifact@v4
        with: {name: results, path: out}
