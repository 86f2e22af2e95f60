# `make interop`: checks the documents and the exchange formats against the programs that they are
# meant for, in their newest releases. It needs the network; `make check` needs none of this.
# It also runs the manual's recipes for ssh and Slurm, on servers of its own. Debian starts the
# system's sshd and munged when it installs their packages, so prefer a container.

INTEROP_VENV = $(BUILD)/interop/venv

.PHONY: interop

$(INTEROP_VENV)/installed: tests/interop/requirements.txt .ci/install
	.ci/install interop
	python3 -m venv $(INTEROP_VENV)
	$(INTEROP_VENV)/bin/pip install --quiet --upgrade --requirement $<
	touch $@

interop: all $(INTEROP_VENV)/installed
	PATH="$(abspath $(BUILD))/bin:$$PATH" $(INTEROP_VENV)/bin/python -B -m unittest discover tests/interop
