/* The AVX2 kernels that the AVX-512 set uses too. They move data in pieces of 16 bytes, so longer
 * vectors would save few loads or stores. */
#ifndef PANELD_CONVERT_X86_AVX2_H
#define PANELD_CONVERT_X86_AVX2_H

#include "convert/kernels.h"

void avx2_split(const uint8_t *line, int bytes, uint8_t *even, uint8_t *odd);
void avx2_filter_across(const struct across_job *job);
void avx2_mix(const struct mix_job *job);
void avx2_reorder(const struct reorder_job *job);
void avx2_linearise(const uint8_t *greys, int count, int16_t *light);
void avx2_place(const struct warp_stretch *stretches, int count, uint32_t stride, uint32_t *offsets,
                uint32_t *phases);
void avx2_warp(const struct warp_job *job);

#endif
