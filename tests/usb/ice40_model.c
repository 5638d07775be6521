#include "usb/ice40_model.h"

#include <stdlib.h>

#include "support/support.h"

enum { LEAST_RESET_NS = 200, WIPE_NS = 1200000, MOST_CLOCK_PERIOD_NS = 1000 };
enum { DONE_CLOCKS = 100, STARTING_CLOCKS = 49 };
enum { SYNC_WORD = 0x7EAA997E, BANKS = 4, BANK_WIDTH = 872 };

/* A command's byte has its number above the size of its payload. */
enum command { ACTION, BANK, CHECK_CRC, OSCILLATOR = 5, WIDTH, HEIGHT, OFFSET, WARM_BOOT };
enum action { WRITE_LOGIC = 1, WRITE_RAM = 3, RESET_CRC = 5, WAKE_UP };

static uint16_t add_to_crc(uint16_t crc, uint8_t byte)
{
    crc ^= (uint16_t)(byte << 8);
    for (int bit = 0; bit < 8; bit++)
        crc = (uint16_t)(crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0));
    return crc;
}

static bool act(struct ice40_model *fpga)
{
    switch (fpga->payload) {
    case WRITE_LOGIC:
    case WRITE_RAM:
        fpga->data_left = fpga->width * fpga->height / 8 + 2;
        fpga->is_crc_checked = false;
        return true;
    case RESET_CRC:
        fpga->crc = 0xFFFF;
        return true;
    case WAKE_UP:
        fpga->phase = ICE40_STARTING;
        return fpga->is_crc_checked && !fpga->has_no_core_supply;
    default:
        return false;
    }
}

static bool obey(struct ice40_model *fpga)
{
    switch (fpga->command >> 4) {
    case ACTION:
        return act(fpga);
    case CHECK_CRC:
        return fpga->is_crc_checked = fpga->crc == 0;
    case WIDTH:
        fpga->width = fpga->payload + 1;
        return true;
    case HEIGHT:
        fpga->height = fpga->payload;
        return true;
    case BANK:
    case OSCILLATOR:
    case OFFSET:
    case WARM_BOOT:
        return true;
    default:
        return false;
    }
}

static void take_byte(struct ice40_model *fpga, uint8_t byte)
{
    fpga->crc = add_to_crc(fpga->crc, byte);
    if (fpga->data_left) {
        fpga->data_left--;
    } else if (fpga->payload_left == 0) {
        fpga->command = byte;
        fpga->payload_left = byte % 16;
        fpga->payload = 0;
    } else {
        fpga->payload = fpga->payload << 8 | byte;
        if (--fpga->payload_left == 0 && !obey(fpga))
            fpga->phase = ICE40_FAILED;
    }
}

static void take_bit(struct ice40_model *fpga, bool bit)
{
    fpga->shifted = fpga->shifted << 1 | bit;
    if (fpga->phase == ICE40_WAITING && fpga->shifted == SYNC_WORD)
        fpga->phase = ICE40_READING;
    else if (fpga->phase == ICE40_READING && ++fpga->bits % 8 == 0)
        take_byte(fpga, (uint8_t)fpga->shifted);
}

/* The clock may rest between bytes, as it does with any SPI controller. */
static void take_clock(struct ice40_model *fpga, struct ice40_pins pins, int64_t now_ns,
                       struct complaint *complaint)
{
    if (now_ns < fpga->ready_ns)
        complain(complaint, "SPI_SCK rose while the FPGA was clearing its memory");
    if (fpga->bits % 8 && now_ns - fpga->clocked_ns > MOST_CLOCK_PERIOD_NS)
        complain(complaint, "SPI_SCK ran at under 1 MHz");
    if (pins.data != fpga->pins.data)
        complain(complaint, "SPI_SI changed as SPI_SCK rose");
    fpga->clocked_ns = now_ns;
    if (fpga->phase != ICE40_STARTING) {
        if (!pins.select_n)
            take_bit(fpga, pins.data);
    } else if (++fpga->clocks == DONE_CLOCKS + STARTING_CLOCKS) {
        fpga->phase = ICE40_RUNNING;
        fpga->loads++;
    }
}

static void leave_reset(struct ice40_model *fpga, struct ice40_pins pins, int64_t now_ns,
                        struct complaint *complaint)
{
    if (now_ns - fpga->reset_ns < LEAST_RESET_NS)
        complain(complaint, "CRESET_B was low for under 200 ns");
    if (pins.select_n)
        complain(complaint, "SPI_SS was high after the reset, so the FPGA looks for a flash");
    *fpga = (struct ice40_model){.ready_ns = now_ns + WIPE_NS,
                                 .loads = fpga->loads,
                                 .has_no_core_supply = fpga->has_no_core_supply};
}

void ice40_take(struct ice40_model *fpga, struct ice40_pins pins, int64_t now_ns,
                struct complaint *complaint)
{
    if (!pins.reset_n && fpga->phase != ICE40_RESET) {
        fpga->phase = ICE40_RESET;
        fpga->reset_ns = now_ns;
    } else if (pins.reset_n && fpga->phase == ICE40_RESET) {
        leave_reset(fpga, pins, now_ns, complaint);
    } else if (pins.reset_n && pins.clock && !fpga->pins.clock && fpga->phase != ICE40_RUNNING) {
        take_clock(fpga, pins, now_ns, complaint);
    }
    fpga->pins = pins;
}

bool ice40_is_done(const struct ice40_model *fpga)
{
    return fpga->phase == ICE40_RUNNING ||
           (fpga->phase == ICE40_STARTING && fpga->clocks >= DONE_CLOCKS);
}

struct writer {
    FILE *file;
    uint16_t crc;
};

static void put(struct writer *writer, unsigned value, int bytes)
{
    while (bytes-- > 0) {
        uint8_t byte = (uint8_t)(value >> 8 * bytes);
        writer->crc = add_to_crc(writer->crc, byte);
        fputc(byte, writer->file);
    }
}

static void put_command(struct writer *writer, enum command command, unsigned payload, int bytes)
{
    put(writer, (unsigned)command << 4 | (unsigned)bytes, 1);
    put(writer, command == CHECK_CRC ? writer->crc : payload, bytes);
}

void ice40_write_bitstream(const char *path, uint64_t seed, unsigned rows)
{
    struct writer writer = {.file = fopen(path, "we")};
    ck_assert_ptr_nonnull(writer.file);
    put(&writer, 0xFF0000FF, 4); /* an empty comment */
    put(&writer, SYNC_WORD, 4);
    put_command(&writer, OSCILLATOR, 0, 1);
    put_command(&writer, ACTION, RESET_CRC, 1);
    writer.crc = 0xFFFF;
    put_command(&writer, WIDTH, BANK_WIDTH - 1, 2);
    put_command(&writer, HEIGHT, rows, 2);
    for (unsigned bank = 0; bank < BANKS; bank++) {
        put_command(&writer, BANK, bank, 1);
        put_command(&writer, ACTION, WRITE_LOGIC, 1);
        for (unsigned i = 0; i < BANK_WIDTH * rows / 8; i++)
            put(&writer, (unsigned)random_next(&seed), 1);
        put(&writer, 0, 2);
    }
    put_command(&writer, CHECK_CRC, 0, 2);
    put_command(&writer, ACTION, WAKE_UP, 1);
    put(&writer, 0, 1);
    ck_assert_int_eq(fclose(writer.file), 0);
}
