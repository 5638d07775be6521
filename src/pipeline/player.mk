# What the player is made of.
libpaneld_a_SOURCES += \
	src/pipeline/field_copy.c src/pipeline/field_copy.h \
	src/pipeline/item.c src/pipeline/item.h \
	src/pipeline/lineup.c src/pipeline/lineup.h \
	src/pipeline/request.h \
	src/pipeline/usher.c src/pipeline/usher.h
