#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/text.h"
#include "output/usb.h"
#include "panelctl/commands.h"
#include "panelctl/remote.h"

static const char help[] =
    "Usage: panelctl [--socket PATH] COMMAND\n"
    "On its own:\n"
    "  list                   USB bridges, and chips that could be one\n"
    "  check PANEL            a panel file's values, as a bridge realises them\n"
    "  inspect STREAM         what a stream from --output file: holds\n"
    "  calibrate PANEL CSV    a light curve from readings; --colour C, --output FILE\n"
    "With a running paneld:\n"
    "  status [--json]        what it is doing\n"
    "  show [--wait] SOURCE   switch source; --wait returns once it is on the glass\n"
    "  set NAME VALUE         brightness, contrast, gamma, sharpness, fit, mirror,\n"
    "                         flip, gamut, at-end, or com (volts below the centre)\n"
    "  save FILE [COLOUR]     keep the present COM in a panel file\n"
    "  stop                   power the panel down, and end\n"
    "Examples:\n"
    "  panelctl check my.conf\n"
    "  panelctl show pattern:flicker && panelctl set com 0.42 && panelctl save my.conf\n"
    "Exit status: 0 done, 1 it failed, 2 wrong words or panel file.\n";

static bool command_list(int argc, char **argv, struct error *error)
{
    return argc ? fail_usage(error, "%s: usage: panelctl list", argv[0]) : usb_list(stdout, error);
}

static const struct command {
    const char *name;
    bool (*local)(int argc, char **argv, struct error *error);
    remote_command *remote;
} commands[] = {
    {"list", command_list, NULL},       {"check", command_check, NULL},
    {"inspect", command_inspect, NULL}, {"calibrate", command_calibrate, NULL},
    {"status", NULL, remote_status},    {"show", NULL, remote_show},
    {"set", NULL, remote_set},          {"save", NULL, remote_save},
    {"stop", NULL, remote_stop},
};

static bool run_command(const char *socket, int argc, char **argv, struct error *error)
{
    const char *names[COUNT_OF(commands)];
    if (argc == 0)
        return fail_usage(error, "no command; see panelctl --help");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const struct command *command = &commands[i];
        if (strcasecmp(command->name, argv[0]) == 0)
            return command->local ? command->local(argc - 1, argv + 1, error)
                                  : command->remote(socket, argc - 1, argv + 1, error);
        names[i] = command->name;
    }
    return fail_usage(error, "%s: no such command; the nearest is %s", argv[0],
                      text_nearest(argv[0], names, COUNT_OF(names)));
}

/* Takes out the options that may stand anywhere. */
static bool run(int argc, char **argv, struct error *error)
{
    const char *socket = NULL;
    int kept = 0;
    for (int i = 0; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0)
            return fputs(help, stdout), true;
        if (strcmp(argv[i], "--version") == 0)
            return puts("panelctl " PACKAGE_VERSION), true;
        if (strncmp(argv[i], "--socket=", strlen("--socket=")) == 0)
            socket = argv[i] + strlen("--socket=");
        else if (strcmp(argv[i], "--socket") != 0)
            argv[kept++] = argv[i];
        else if (!(socket = argv[++i]))
            return fail_usage(error, "--socket needs a path");
    }
    argv[kept] = NULL;
    return run_command(socket, kept, argv, error);
}

int main(int argc, char **argv)
{
    struct error error;
    if (argc < 1)
        return FAILURE_USAGE;
    bool fine = run(argc - 1, argv + 1, &error);
    if (fflush(stdout) != 0 && fine)
        fine = fail_run(&error, "standard output: %s", strerror(errno));
    return fine ? EXIT_SUCCESS : log_failure(&error);
}
