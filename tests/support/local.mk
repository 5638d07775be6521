test_libraries = tests/libsupport.a libpaneld.a $(libraries) $(CHECK_LIBS)
EXTRA_DIST += tests/support/lib.sh tests/support/lsan.supp tests/support/tsan.supp \
	tests/support/pytest

if HAVE_CHECK
check_LIBRARIES += tests/libsupport.a
tests_libsupport_a_SOURCES = tests/support/support.h tests/support/main.c tests/support/files.c \
	tests/support/command.c
endif
