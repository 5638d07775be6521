#include "options/help.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "options/table.h"
#include "panel/locate.h"
#include "source/pattern/cards.h"

static const char opening[] =
    "Usage: paneld --panel PANEL [OPTION]... SOURCE...\n"
    "Shows a file, a URL, - (standard input), /dev/videoN or pattern:NAME on a panel.\n"
    "Several, a folder or an .m3u file make a playlist.\n";

static const char closing[] =
    "Examples:\n"
    "  paneld --panel NAME --fields 60 --snapshot glass.png clip.mp4\n"
    "  paneld --panel NAME --preview pattern:bars\n"
    "  paneld --panel my.conf --mode ntsc --input-option standard=NTSC /dev/video0\n"
    "Exit status: 0 done, 1 the source or output failed, 2 wrong options or panel.\n"
    "--help-all lists every option, and the manual is paneld(8).\n";

void help_print(bool all)
{
    char text[512];
    fputs(opening, stdout);
    for (size_t i = 0; i < option_rule_count; i++) {
        const struct option_rule *rule = &option_rules[i];
        if (all && rule->heading)
            printf("%s:\n", rule->heading);
        snprintf(text, sizeof text, "--%s %s", rule->name, rule->value);
        if (all || rule->common)
            printf("  %-*s %s\n", all ? 26 : 17, text, rule->help);
    }
    locate_list_panels(text, sizeof text);
    printf("%sThe panel names here are: %s\n", closing, text);
}

static void complete_panels(void)
{
    char list[4096];
    char *rest = NULL;
    locate_list_panels(list, sizeof list);
    for (char *name = strtok_r(list, ", ", &rest); name; name = strtok_r(NULL, ", ", &rest))
        puts(name);
}

static void complete_patterns(void)
{
    puts("pattern:grey=\npattern:colour=");
    for (size_t i = 0; pattern_cards[i].name; i++)
        printf("pattern:%s\n", pattern_cards[i].name);
}

static void complete_value(const struct option_rule *rule)
{
    if (!rule || !rule->value[0])
        return;
    puts(rule->value);
    for (const char *const *word = rule->words; word && *word; word++)
        puts(*word);
}

static void complete_names(const char *dashes, bool only_live)
{
    for (size_t i = 0; i < option_rule_count; i++)
        if (!only_live || option_rules[i].change == CHANGES_LIVE)
            printf("%s%s\n", dashes, option_rules[i].name);
}

void help_complete(const char *topic)
{
    if (after_prefix(topic, "--"))
        complete_value(option_find(topic + 2));
    else if (strcmp(topic, "panels") == 0)
        complete_panels();
    else if (strcmp(topic, "patterns") == 0)
        complete_patterns();
    else if (strcmp(topic, "settings") == 0)
        complete_names("", true);
    else
        complete_names("--", false);
}
