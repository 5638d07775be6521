libpaneld_a_SOURCES += \
	src/lab/describe.c src/lab/describe.h \
	src/lab/jobs.c src/lab/jobs.h \
	src/lab/memory.c src/lab/memory.h \
	src/lab/session.c src/lab/session.h \
	src/lab/stage.c src/lab/stage.h \
	src/lab/voltmeter.c src/lab/voltmeter.h
