python_tests += tests/scripts/linters_test.py tests/scripts/scripts_test.py
cross_tests += tests/scripts/configure.sh
slow_tests += tests/scripts/lint.sh
EXTRA_DIST += .ci/run tests/scripts/linters_test.py tests/scripts/scripts_test.py \
	tests/scripts/configure.sh tests/scripts/lint.sh
