if HAVE_CHECK
check_PROGRAMS += tests/picture/overdrive_test tests/picture/response_test \
	tests/picture/sensor_test tests/picture/settings_test
unit_tests += tests/picture/overdrive_test
pipeline_tests += tests/picture/response_test tests/picture/sensor_test \
	tests/picture/settings_test
threaded_tests += tests/picture/sensor_test
tests_picture_sensor_test_LDADD = $(test_libraries)
tests_picture_overdrive_test_LDADD = $(test_libraries)
tests_picture_response_test_SOURCES = tests/picture/response_test.c $(look_sources)
tests_picture_response_test_LDADD = $(test_libraries)
tests_picture_settings_test_SOURCES = tests/picture/settings_test.c $(look_sources) \
	$(replay_sources)
tests_picture_settings_test_LDADD = $(test_libraries)
endif
EXTRA_DIST += bench/picture
