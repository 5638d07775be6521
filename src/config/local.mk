libpaneld_a_SOURCES += \
	src/config/cells.c src/config/cells.h \
	src/config/edit.c src/config/edit.h \
	src/config/file.c src/config/file.h \
	src/config/flat.c src/config/flat.h \
	src/config/number.c src/config/number.h \
	src/config/schema.c src/config/schema.h \
	src/config/precheck.c src/config/precheck.h \
	src/config/sheet.c src/config/sheet.h \
	src/config/text_file.c src/config/text_file.h \
	src/config/token.c src/config/token.h

if HAVE_CHECK
check_PROGRAMS += tests/config/config_test
unit_tests += tests/config/config_test
tests_config_config_test_LDADD = $(test_libraries)
endif
