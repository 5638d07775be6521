#include "output/usb/bitstream.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/data_path.h"
#include "wire/board_requests.h"
#include "wire/packet.h"

#define FILE_NAME "paneld-fx2.bin"
#define SYNC_WORD "\x7E\xAA\x99\x7E"

enum { PART_BYTES = 4096 }; /* the most that usbfs takes in one request */

static bool read_bytes(struct bitstream *bitstream, struct error *error)
{
    FILE *file = fopen(bitstream->path, "re");
    if (!file)
        return fail_run(error, "%s: %s", bitstream->path, strerror(errno));
    bitstream->size = fread(bitstream->bytes, 1, sizeof bitstream->bytes, file);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause)
        return fail_run(error, "%s: %s", bitstream->path, strerror(cause));
    if (bitstream->size == sizeof bitstream->bytes ||
        !memmem(bitstream->bytes, bitstream->size, SYNC_WORD, strlen(SYNC_WORD)))
        return fail_run(error, "%s is not an iCE40 bitstream", bitstream->path);
    bitstream->tag = wire_crc(bitstream->bytes, bitstream->size) | 1;
    return true;
}

struct bitstream *bitstream_read(struct error *error)
{
    struct bitstream *bitstream = malloc(sizeof *bitstream);
    if (!bitstream) {
        (void)fail_memory(error);
        return NULL;
    }
    /* Where it is built, and then where it is installed. */
    if (!data_path_find("bridge/gateware/bitstreams/" FILE_NAME, bitstream->path))
        data_path_find("gateware/" FILE_NAME, bitstream->path);
    if (read_bytes(bitstream, error))
        return bitstream;
    free(bitstream);
    return NULL;
}

bool fpga_ask(const struct chip *chip, struct fpga_state *state, struct error *error)
{
    uint8_t bytes[BOARD_STATE_BYTES] = {0};
    int code = chip->device.kind == USB_FX2
                   ? chip_read(chip, BOARD_GET_STATE, 0, 0, bytes, sizeof bytes)
                   : LIBUSB_ERROR_PIPE;
    const uint8_t *tag = bytes + BOARD_STATE_TAG;
    *state = (struct fpga_state){.is_on_board = code == 0,
                                 .is_loaded = bytes[BOARD_STATE_LOADED],
                                 .tag = wire_word(tag, 0) | (uint32_t)wire_word(tag, 1) << 16};
    return code == 0 || code == LIBUSB_ERROR_PIPE || chip_fail(chip, code, "being opened", error);
}

static int send_parts(const struct chip *chip, struct bitstream *bitstream)
{
    int code = 0;
    for (size_t done = 0; code == 0 && done < bitstream->size; done += PART_BYTES) {
        size_t left = bitstream->size - done;
        code = chip_write(chip, BOARD_FPGA_DATA, 0, 0, bitstream->bytes + done,
                          left < PART_BYTES ? left : PART_BYTES);
    }
    if (code != 0)
        return code;
    return chip_write(chip, BOARD_FPGA_END, bitstream->tag & 0xFFFF, bitstream->tag >> 16, NULL, 0);
}

bool fpga_load(const struct chip *chip, struct bitstream *bitstream, struct error *error)
{
    struct fpga_state state;
    int code = chip_write(chip, BOARD_FPGA_BEGIN, 0, 0, NULL, 0);
    if (code == LIBUSB_ERROR_PIPE)
        return fail_run(error, "%s cannot reset its FPGA; check the FPGA's CRESET_B and CDONE",
                        chip->device.name);
    if (code == 0)
        code = send_parts(chip, bitstream);
    if (code != 0)
        return chip_fail(chip, code, "its FPGA was loading", error);
    if (!fpga_ask(chip, &state, error))
        return false;
    return state.is_loaded || fail_run(error,
                                       "the FPGA of %s did not take %s; check that the file is "
                                       "whole, and the FPGA's SPI pins and CDONE",
                                       chip->device.name, bitstream->path);
}
