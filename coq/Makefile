# Checks every Coq file in this folder. Try `make -j2`.

COQFLAGS := -q -noglob -Q . Pipa
SOURCES := $(wildcard *.v)

all: $(SOURCES:.v=.vo)

%.vo: %.v
	coqc $(COQFLAGS) $<

.depend: $(SOURCES)
	coqdep -Q . Pipa $^ > $@

clean:
	rm -f *.vo *.vok *.vos .*.aux .*.cache .depend

.PHONY: all clean
include .depend
