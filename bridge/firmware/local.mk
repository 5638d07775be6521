firmware_modules = bridge/firmware/board bridge/firmware/control bridge/firmware/descriptors \
	bridge/firmware/fifo bridge/firmware/fpga bridge/firmware/i2c
firmware_headers = $(firmware_modules:=.h) bridge/firmware/fx2.h src/wire/board_requests.h
firmware_sources = bridge/firmware/main.c $(firmware_modules:=.c)
EXTRA_DIST += $(firmware_headers) $(firmware_sources)

if HAVE_SDCC
firmwaredir = $(pkgdatadir)/firmware
firmware_DATA = firmware/paneld-fx2.ihx
firmware_objects = $(firmware_sources:bridge/%.c=%.rel)
# The link fails unless it fits the 8 KB of the first FX2, which some boards carry as an FX2LP.
sdcc_flags = -mmcs51 --model-small --std-c11 --no-xinit-opt $(WERROR:-%=--%) \
	--code-size 0x2000 --iram-size 0x100 --xram-size 0
CLEANFILES += firmware/*

firmware/%.rel: bridge/firmware/%.c $(firmware_headers)
	@$(MKDIR_P) firmware
	$(AM_V_GEN)$(SDCC) $(sdcc_flags) -I$(srcdir)/src -c -o $@ $<

firmware/paneld-fx2.ihx: $(firmware_objects)
	$(AM_V_GEN)$(SDCC) $(sdcc_flags) -o $@ $(firmware_objects)
endif
