libpaneld_a_SOURCES += \
	src/options/options.c src/options/options.h \
	src/options/read.c \
	src/options/value.c src/options/value.h
