# The library that tests/cli/memory.bats preloads. It is built without CFLAGS, which may ask for
# sanitizers.

check units: $(BUILD)/inject/allocation.so

$(BUILD)/inject/%.so: tests/inject/%.c | have-cjson
	@mkdir -p $(@D)
	$(CC) -D_GNU_SOURCE $(SPL_CFLAGS) -O1 -shared -fPIC -o $@ $< -ldl
