PYTHON ?= python3
CHECKER := .venv-checker
FULL := .venv
FUZZ_SECONDS ?= 1800
OUT ?= out
PROVE := "$(CURDIR)/$(FULL)/bin/mmprove" prove --out certs

.PHONY: verify verify-formal test test-newest lint installs certs bench fuzz clean

# Installs the checker alone, afresh each time, so that what runs is the source in checker/.
verify:
	$(PYTHON) -m venv $(CHECKER)
	$(CHECKER)/bin/pip install --quiet --disable-pip-version-check ./checker
	$(CHECKER)/bin/mmcheck certs/

verify-formal:
	formal/verify.sh

$(FULL)/installed: pyproject.toml
	$(PYTHON) -m venv $(FULL)
	$(FULL)/bin/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@

test: $(FULL)/installed
	PATH="$(CURDIR)/$(FULL)/bin:$$PATH" $(FULL)/bin/pytest -q --numprocesses 2 --dist loadfile

test-newest:
	tests/packaging/newest_python.sh

lint: $(FULL)/installed
	$(FULL)/bin/ruff check .
	$(FULL)/bin/ruff format --check .
	$(FULL)/bin/mypy
	$(FULL)/bin/lint-imports

installs:
	tests/packaging/install.sh

# Each line of the recipes is the arguments of one `mmprove prove`. They run in $(OUT), so that
# `--library certs` cites the files that earlier lines have made.
certs: $(FULL)/installed
	mkdir -p $(OUT)
	grep -v '^#' certs/recipes.txt | (cd $(OUT) && xargs -L 1 $(PROVE))
	cp $(OUT)/certs/*.mmcert certs/

bench: $(FULL)/installed
	$(FULL)/bin/python benchmarks/certificates.py --prove

fuzz: $(FULL)/installed
	$(FULL)/bin/pip install --quiet --disable-pip-version-check --editable '.[fuzz]'
	$(FULL)/bin/python fuzz/certificates.py $(FUZZ_SECONDS)
	for syntax in arrays json maple mathematica matrices npz products slp sms textbook; do \
	    $(FULL)/bin/python fuzz/schemes.py $$syntax $(FUZZ_SECONDS) || exit; \
	done

clean:
	rm -rf $(CHECKER) $(FULL)
