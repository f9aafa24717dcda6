# These hooks use the tools that scripts/check installs, so activate .venv before you commit.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --force-exclude
        language: system
        types_or: [python, jupyter]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types_or: [python, jupyter, markdown]
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^src/.*\.py$
        pass_filenames: false
      - id: import-layers
        name: import layers
        entry: lint-imports
        language: system
        files: ^src/.*\.py$
        pass_filenames: false
      - id: js-lint
        name: TypeScript and CSS lint
        entry: npm --prefix js run --silent lint
        language: system
        files: ^js/
        pass_filenames: false
      - id: js-types
        name: TypeScript types
        entry: npm --prefix js run --silent types
        language: system
        files: ^js/
        pass_filenames: false
