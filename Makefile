# `make help` lists the targets.

CARGO ?= cargo

# What users type reaches the scripts through the environment, so that no shell reads it as a command.
override ROM := $(value ROM)
override ROMS := $(value ROMS)
override CORES := $(value CORES)
override OPTIONS := $(value OPTIONS)
export CARGO ROM ROMS CORES OPTIONS PREFIX DESTDIR RETROARCH_DIR ARCHS platform
ifneq ($(origin CC),default)
export CC
endif

RETROARCH := retroarch xvfb xauth libgl1-mesa-dri

.PHONY: core run test bench bench-hour dist check-dist install uninstall assets fuzz clean help

core: ## build dist/franky_libretro.so; platform= cross-compiles as in other libretro cores
	@scripts/need --if-possible cbios
	@scripts/build-core

run: ## open the demo, or ROM=file, in RetroArch
	@scripts/need cbios $(RETROARCH)
	@scripts/build-core
	@scripts/run

test: ## run every test but those that need other people's files
	@scripts/need cbios pasmo dosfstools ffmpeg xdotool iproute2 $(RETROARCH)
	$(CARGO) test --locked -- --include-ignored --skip outside_

bench: core ## time this core beside CORES="a.so b.so" on ROMS="x.sms y.sms", with OPTIONS="key=value"
	@$(CARGO) bench --locked --quiet --bench frame_time -- dist/franky_libretro.so $$CORES $$ROMS $$OPTIONS

bench-hour: core ## play an hour with rewind-style saving, and show resident memory
	@$(CARGO) bench --locked --quiet --bench frame_time -- dist/franky_libretro.so $$ROMS $$OPTIONS --hour

dist: ## write a zip to dist/ for each of ARCHS="x86_64 aarch64 armv7 windows"
	@scripts/dist

check-dist: dist ## unpack the zips, and prove that they play alike, under qemu and Wine
	@scripts/check-dist

install: core ## copy the core and its .info file into RetroArch's folders, or under PREFIX
	@scripts/install

uninstall: ## remove them again
	@scripts/install --remove

assets: ## assemble the Z80 sources again
	@scripts/need pasmo
	@for source in assets/*/*.asm; do (cd $${source%/*} && name=$${source##*/} && pasmo $$name $${name%.asm}.bin) || exit; done

fuzz: ## run each fuzz target for ten minutes
	@scripts/fuzz

clean: ## remove all that was built
	$(CARGO) clean
	rm -rf dist franky_libretro.so franky_libretro.dylib franky_libretro.dll

help: ## show this list
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 12
