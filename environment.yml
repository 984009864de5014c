# conda env create -f environment.yml
# What pyproject.toml needs, with JupyterLab and the tests; a test keeps the two files in step.
# It names one Python version, as Binder requires.
name: dynsub
channels:
  - conda-forge
dependencies:
  - python=3.13
  - filelock>=3.13
  - ipykernel>=6.29
  - ipython>=8.20
  - joblib>=1.4
  - matplotlib>=3.9
  - nbconvert>=7.16.5
  - networkx>=3.4
  - numba>=0.68
  - numpy>=2.0
  - pandas>=2.2.2
  - papermill>=2.6
  - pillow>=10.1
  - platformdirs>=4.0
  - pooch>=1.8
  - psutil>=5.9
  - pygments>=2.17
  - scipy>=1.15
  - tqdm>=4.66
  - jupyterlab>=4.2
  - pytest
  - pytest-xdist
  - pip
  - pip:
      - latex2mathml>=3.77
      - -e .[test]
