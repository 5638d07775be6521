libpaneld_a_SOURCES += \
	src/output/output.h src/output/link.c \
	src/output/recording.c src/output/recording.h \
	src/output/virtual.c src/output/virtual.h

include src/output/usb/local.mk
