libpaneld_a_SOURCES += \
	src/playlist/lines.c src/playlist/lines.h \
	src/playlist/locate.c src/playlist/locate.h \
	src/playlist/names.c src/playlist/names.h \
	src/playlist/order.c src/playlist/order.h \
	src/playlist/playlist.c src/playlist/playlist.h

include tests/player/local.mk
