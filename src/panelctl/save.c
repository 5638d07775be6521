/* panelctl save. The client does the saving, as the user who may write the file. */
#include <stdlib.h>

#include "panel/panel.h"
#include "panelctl/commands.h"
#include "panelctl/remote.h"

static bool ask_offset(const char *socket, const char *colour, struct panel *panel,
                       struct error *error)
{
    struct message reply;
    const char *words[] = {"offset", colour};
    if (!remote_ask(socket, words, 2, PROMPT_SECONDS, &reply, error))
        return false;
    if (reply.count != 3)
        return fail_run(error, "paneld did not give its offset");
    for (int axis = 0; axis < 2; axis++)
        panel->offset_dots[axis] = strtod(reply.words[1 + axis], NULL);
    return true;
}

bool client_save(const char *socket, int argc, char **argv, struct error *error)
{
    struct message reply;
    struct panel panel;
    if (argc < 1 || argc > 2)
        return fail_usage(error, "usage: panelctl save FILE [red|green|blue]");
    const char *words[] = {"com", argc == 2 ? argv[1] : ""};
    if (!remote_ask(socket, words, 2, PROMPT_SECONDS, &reply, error))
        return false;
    if (reply.count != 3)
        return fail_run(error, "paneld did not give its COM");
    if (!panel_load(&panel, reply.words[1], error) ||
        !panel_set_com(&panel, strtod(reply.words[2], NULL), error))
        return false;
    if (words[1][0] && !ask_offset(socket, argv[1], &panel, error))
        return false;
    words[0] = "look";
    if (!remote_ask(socket, words, 2, PROMPT_SECONDS, &reply, error))
        return false;
    if (reply.count != 2)
        return fail_run(error, "paneld did not give its picture's settings");
    return panel_save_settings(&panel, reply.words[1], words[1][0], argv[0], error);
}
