PYTHON ?= python3
# Programs run as modules: a script's first line cannot hold a long path or one with a space.
VENV := .venv/bin/python

.PHONY: run test lint

run: .venv/installed
	$(VENV) manage.py serve $(ARGS)

test: .venv/installed-dev
	$(VENV) -m pytest -n auto --maxprocesses 4 $(ARGS)

lint: .venv/installed-dev
	$(VENV) -m ruff check .
	$(VENV) -m ruff format --check .
	$(VENV) -m mypy
	$(VENV) -c "from importlinter.cli import lint_imports_command as lint; lint()"
	$(VENV) manage.py makemigrations --check --dry-run --settings tests.settings

$(VENV):
	@$(PYTHON) -c "import sys; sys.version_info < (3, 11) and sys.exit('Python 3.11 or later is needed: make PYTHON=...')"
	$(PYTHON) -m venv .venv

.venv/installed: requirements.txt | $(VENV)
	$(VENV) -m pip install --quiet -r requirements.txt
	touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(VENV) -m pip install --quiet -r requirements-dev.txt
	touch $@
