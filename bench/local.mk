# Built on demand by bench/convert, since the peers are not dependencies of the product.
EXTRA_PROGRAMS += bench/convert_speed bench/convert_quality
EXTRA_DIST += bench/convert bench/race bench/neon bench/convert_frames.c
bench_shared = bench/peers.c bench/peers.h $(convert_scenes)
bench_libraries = libpaneld.a $(libraries) -lyuv -lzimg
bench_convert_speed_SOURCES = bench/convert_speed.c $(bench_shared)
bench_convert_speed_LDADD = $(bench_libraries)
bench_convert_quality_SOURCES = bench/convert_quality.c bench/eye.c bench/eye.h \
	bench/lit_panel.c bench/lit_panel.h $(convert_projection) $(bench_shared)
bench_convert_quality_LDADD = $(bench_libraries)

EXTRA_PROGRAMS += bench/convert_race
bench_convert_race_SOURCES = bench/convert_race.c $(paneld_SOURCES) $(bench_shared)
bench_convert_race_LDADD = $(bench_libraries)
bench_convert_race_LDFLAGS = $(AM_LDFLAGS) \
	-Wl,--wrap=converter_create,--wrap=converter_run,--wrap=wire_stream_seal
