# Short for `python make.py TARGET`. Every target does its own set-up, in .venv.
PYTHON ?= python3

.PHONY: run test quick lint chromium kernels tools

run test quick:
	@$(PYTHON) make.py $@ $(ARGS)

# With -j, the tools are installed once, before the rest.
lint chromium kernels: tools
	@$(PYTHON) make.py $@

tools:
	@$(PYTHON) make.py tools
