# `make interop`: checks the documents and the exchange formats against the programs that they are
# meant for, in their newest releases. It needs the network; `make check` needs none of this.

INTEROP_VENV = $(BUILD)/interop/venv

.PHONY: interop

$(INTEROP_VENV)/installed: tests/interop/requirements.txt
	.ci/install interop
	python3 -m venv $(INTEROP_VENV)
	$(INTEROP_VENV)/bin/pip install --quiet --upgrade --requirement $<
	touch $@

interop: all $(INTEROP_VENV)/installed
	PATH="$(abspath $(BUILD))/bin:$$PATH" $(INTEROP_VENV)/bin/python -B -m unittest discover tests/interop
