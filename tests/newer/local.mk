newer_tests += tests/newer/debian13.sh tests/newer/ffmpeg9.sh tests/newer/clang.sh
EXTRA_DIST += $(newer_tests) tests/newer/common.sh
