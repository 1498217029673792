# `make` builds ./demo. For another machine: make CC=aarch64-linux-gnu-gcc TARGET=aarch64-unknown-linux-gnu
SPEGION ?= spegion
CFLAGS ?= -O2 -Wall
SPEGION_FLAGS = --require-bound $(if $(TARGET),--target $(TARGET))

demo: main.o window.o libchecksum.a
	$(CC) $(LDFLAGS) -o $@ $^

main.o: main.c checksum.h window.h

# Each command also writes the header.
libchecksum.a: checksum.spg
	$(SPEGION) build $< --emit lib $(SPEGION_FLAGS) -o $@

window.c: window.spg
	$(SPEGION) build $< --emit c $(SPEGION_FLAGS) -o $@

checksum.h: libchecksum.a ;
window.h: window.c ;

clean:
	rm -f demo main.o window.o window.c window.h libchecksum.a checksum.h

.PHONY: clean
