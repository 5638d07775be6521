#include "options.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "wire/protocol.h"

#define USAGE                                                                                      \
    "usage: scripts/simulate-bridge [--chip fx2|ft232h] [--rate MB/S] [--adapter N] "              \
    "[--pull supply@US|usb@US] {[--power] STREAM VCD | --dacs FILE [--from US] [--to US] "         \
    "[--lines N] STREAM}"

static bool read_number(const char *option, const char *text, double least, double most,
                        double *number, struct error *error)
{
    char *end = NULL;
    *number = strtod(text, &end);
    return (end != text && !*end && *number >= least && *number <= most) ||
           fail_usage(error, "--%s %s: give %.0f to %.0f", option, text, least, most);
}

static bool read_time(const char *option, const char *text, uint64_t *tick, struct error *error)
{
    double microseconds = 0;
    if (!read_number(option, text, 0, 1e9, &microseconds, error))
        return false;
    *tick = (uint64_t)(microseconds * WIRE_TICK_HZ / 1e6);
    return true;
}

static bool read_count(const char *option, int least, int most, int *count, struct error *error)
{
    double number = 0;
    if (!read_number(option, optarg, least, most, &number, error))
        return false;
    *count = (int)number;
    return true;
}

static bool read_pull(struct simulation_options *options, struct error *error)
{
    if (strncmp(optarg, "supply@", strlen("supply@")) == 0)
        return read_time("pull", optarg + strlen("supply@"), &options->pull_supply_tick, error);
    if (strncmp(optarg, "usb@", strlen("usb@")) == 0)
        return read_time("pull", optarg + strlen("usb@"), &options->pull_usb_tick, error);
    return fail_usage(error, "--pull %s: give supply@US or usb@US", optarg);
}

static bool read_option(struct simulation_options *options, int option, struct error *error)
{
    switch (option) {
    case 'c':
        options->chip = strcmp(optarg, chip_ft232h.name) == 0 ? &chip_ft232h : &chip_fx2;
        return strcmp(optarg, options->chip->name) == 0 ||
               fail_usage(error, "--chip %s: choose fx2 or ft232h", optarg);
    case 'r':
        return read_number("rate", optarg, 1, 53, &options->bytes_per_second, error);
    case 'a':
        return read_count("adapter", 0, 5, &options->adapter, error);
    case 'p':
        options->with_power = true;
        return true;
    case 'u':
        return read_pull(options, error);
    case 'd':
        options->dacs_path = optarg;
        return true;
    case 'f':
        return read_time("from", optarg, &options->from_tick, error);
    case 't':
        return read_time("to", optarg, &options->to_tick, error);
    case 'l':
        return read_count("lines", 1, 100, &options->lines, error);
    default:
        return fail_usage(error, USAGE);
    }
}

bool simulation_options_read(struct simulation_options *options, int argc, char **argv,
                             struct error *error)
{
    static const struct option known[] = {
        {"chip", required_argument, NULL, 'c'},    {"rate", required_argument, NULL, 'r'},
        {"adapter", required_argument, NULL, 'a'}, {"power", no_argument, NULL, 'p'},
        {"pull", required_argument, NULL, 'u'},    {"dacs", required_argument, NULL, 'd'},
        {"from", required_argument, NULL, 'f'},    {"to", required_argument, NULL, 't'},
        {"lines", required_argument, NULL, 'l'},   {0}};
    *options = (struct simulation_options){.chip = &chip_fx2,
                                           .adapter = -1,
                                           .pull_supply_tick = UINT64_MAX,
                                           .pull_usb_tick = UINT64_MAX,
                                           .to_tick = UINT64_MAX};
    for (int option; (option = getopt_long(argc, argv, ":", known, NULL)) != -1;)
        if (!read_option(options, option, error))
            return false;
    if (argc - optind != (options->dacs_path ? 1 : 2))
        return fail_usage(error, USAGE);
    options->stream_path = argv[optind];
    options->trace_path = argv[optind + 1];
    options->bytes_per_second = options->bytes_per_second > 0 ? options->bytes_per_second * 1e6
                                                              : options->chip->bytes_per_second;
    return true;
}
