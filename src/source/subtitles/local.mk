libpaneld_a_SOURCES += \
	src/source/subtitles/bitmap.c src/source/subtitles/bitmap.h \
	src/source/subtitles/letters.h \
	src/source/subtitles/overlay.c src/source/subtitles/overlay.h \
	src/source/subtitles/showing.c src/source/subtitles/showing.h \
	src/source/subtitles/sidecar.c src/source/subtitles/sidecar.h \
	src/source/subtitles/subtitles.c src/source/subtitles/subtitles.h
if HAVE_ASS
libpaneld_a_SOURCES += src/source/subtitles/letters_ass.c
else
libpaneld_a_SOURCES += src/source/subtitles/letters_absent.c
endif
