/* Runs the self-test on a board that SPICE has worked out. Standard input has doubles.
 *
 * run-selftest: takes the volts at the two converters' four inputs each, and prints those that it
 * makes of each rail.
 * run-selftest CENTRE COM: takes the volts at the probe's input for each output and word. It writes
 * the word that each output's DAC is then given for each code, as uint16_t. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "selftest/selftest.h"
#include "virtual/bridge_board.h"

enum { CODES = WIRE_CODE_MAX + 1, PROBE_MASK = 7, CONVERSION_REGISTER = 0 };
enum { FIRST_METER = 0x48, METERS = 2, INPUTS = 4 };

struct board {
    double volts[WIRE_OUTPUTS][CODES];
    double input_volts[METERS][INPUTS]; /* the first is the probe's */
    uint8_t pointer, input;
};

static bool write_meter(void *context, unsigned address, const uint8_t *bytes, size_t size,
                        struct error *error)
{
    struct board *board = context;
    (void)address, (void)error;
    board->pointer = bytes[0];
    if (size > 1)
        board->input = bytes[1] >> 4 & (INPUTS - 1);
    return true;
}

static bool read_meter(void *context, unsigned address, uint8_t *bytes, size_t size,
                       struct error *error)
{
    const struct board *board = context;
    const long finished = 0x8000;
    long counts = lround(board->input_volts[address - FIRST_METER][board->input] / 125e-6);
    long word = board->pointer == CONVERSION_REGISTER ? counts : finished;
    (void)size, (void)error;
    bytes[0] = (uint8_t)(word >> 8);
    bytes[1] = (uint8_t)word;
    return true;
}

static bool drive(void *context, const uint16_t words[WIRE_BOARD_WORDS], struct error *error)
{
    struct board *board = context;
    int output = words[WIRE_BOARD_PROBE] & PROBE_MASK;
    (void)error;
    board->input_volts[0][0] = board->volts[output][bridge_board_test_code(words, output)];
    return true;
}

static bool skip_pause(void *context, int ms, struct error *error)
{
    (void)context, (void)ms, (void)error;
    return true;
}

static bool write_words(const struct trims *trims, uint16_t centre, uint16_t com)
{
    uint16_t words[WIRE_BOARD_WORDS], given[WIRE_OUTPUTS][CODES];
    trims_words(trims, centre, com, words);
    words[WIRE_BOARD_TEST_CENTRE] = centre;
    words[WIRE_BOARD_TEST_OUTPUTS] = (1 << WIRE_OUTPUT_COM) - 1;
    for (int output = 0; output < WIRE_OUTPUTS; output++)
        for (int code = 0; code < CODES; code++) {
            words[WIRE_BOARD_TEST_CODE] = words[WIRE_BOARD_TEST_COM] = (uint16_t)code;
            given[output][code] = bridge_board_test_code(words, output);
        }
    return fwrite(given, sizeof given, 1, stdout) == 1;
}

static bool print_rails(const struct selftest *test)
{
    for (int i = 0; i < SELFTEST_RAILS; i++)
        printf("%s=%f\n", test->rails[i].name, test->rails[i].volts);
    return fflush(stdout) == 0;
}

int main(int argc, char **argv)
{
    static struct board board;
    const struct board_access access = {.context = &board,
                                        .name = "the simulated board",
                                        .write = write_meter,
                                        .read = read_meter,
                                        .drive = drive,
                                        .pause = skip_pause};
    struct selftest test = {0};
    struct error error;
    bool trims = argc == 3;
    if (trims ? fread(board.volts, sizeof board.volts, 1, stdin) != 1
              : fread(board.input_volts, sizeof board.input_volts, 1, stdin) != 1)
        return 2;
    if (!(trims ? selftest_outputs : selftest_rails)(&access, &test, &error) ||
        !selftest_passed(&test, access.name, &error)) {
        fprintf(stderr, "%s\n", error.text);
        return 1;
    }
    if (!trims)
        return !print_rails(&test);
    return !write_words(&test.trims, (uint16_t)strtoul(argv[1], NULL, 10),
                        (uint16_t)strtoul(argv[2], NULL, 10));
}
