/* Runs one set of tables: pictures of one geometry to the dots of one grid, a strip of rows at a
 * time. */
#ifndef PANELD_CONVERT_SCALER_H
#define PANELD_CONVERT_SCALER_H

#include "convert/tables.h"

struct scaler;

/* `colour` is as for tables_build(). NULL when out of memory. */
struct scaler *scaler_create(const struct convert_settings *settings, int colour,
                             const struct picture *picture, const struct kernels *kernels);
void scaler_destroy(struct scaler *scaler); /* takes NULL */

/* Whether the picture differs from the first only in its samples. */
bool scaler_suits(const struct scaler *scaler, const struct picture *picture);
void scaler_run(struct scaler *scaler, const struct picture *picture, uint8_t *const *rows);

#endif
