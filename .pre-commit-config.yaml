# `make hooks` installs these. A test keeps ruff's version equal to that in requirements.lock.
exclude: ^results/
repos:
  - repo: local
    hooks:
      - id: nbstripout
        name: remove the outputs of notebooks
        entry: nbstripout --keep-id
        language: python
        additional_dependencies: &tools [nbstripout==0.9.2, ruff==0.17.8]
        types: [jupyter]
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix
        language: python
        additional_dependencies: *tools
        types_or: [python, jupyter]
      - id: ruff-format
        name: ruff format
        entry: ruff format
        language: python
        additional_dependencies: *tools
        types_or: [python, jupyter]
