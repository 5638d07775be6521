check_PROGRAMS += tests/board/run-selftest
tests_board_run_selftest_SOURCES = tests/board/run_selftest.c

board_tests += tests/board/video_test.py tests/board/power_test.py tests/board/dc_test.py \
	tests/board/schematic_test.py
