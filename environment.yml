# conda env create -f environment.yml
# dynsub with JupyterLab, in the locked versions, on which seeded results depend.
# It names one Python version, as Binder requires.
name: dynsub
channels:
  - conda-forge
dependencies:
  - python=3.13
  - pip
  - pip:
      - -c requirements.lock
      - -e .[lab]
