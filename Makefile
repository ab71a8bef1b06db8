PYTHON ?= python3
# Programs run as modules: a script's first line cannot hold a long path or one with a space.
VENV := .venv/bin/python

.PHONY: run demo test test-slow lint bench

run: .venv/installed
	$(VENV) manage.py serve $(ARGS)

demo: .venv/installed
	FOLIO_DATA_DIR=folio-demo-data DATABASE_URL= DB_HOST= DB_PORT= DB_USERNAME= DB_PASSWORD= DB_DATABASE= \
		$(VENV) manage.py serve --demo $(ARGS)

bench: .venv/installed-dev
	@$(VENV) -m benchmarks $(ARGS)

# Where Python is told to keep no bytecode, each process that a test starts would compile the product again.
test test-slow: export PYTHONDONTWRITEBYTECODE :=

test: .venv/installed-dev
	$(VENV) -m pytest -n auto --maxprocesses 4 --dist loadfile -m "not slow" $(ARGS)

test-slow: .venv/installed-dev
	$(VENV) -m pytest -n auto --maxprocesses 4 --dist loadfile -m slow $(ARGS)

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
