libpaneld_a_SOURCES += \
	src/pipeline/head.c src/pipeline/head.h \
	src/pipeline/histogram.c src/pipeline/histogram.h \
	src/pipeline/input.h \
	src/pipeline/pacer.h \
	src/pipeline/pipeline.c src/pipeline/pipeline.h \
	src/pipeline/plan.h \
	src/pipeline/player.c src/pipeline/player.h \
	src/pipeline/realtime.c src/pipeline/realtime.h
