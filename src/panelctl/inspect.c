/* panelctl inspect: what a recorded stream holds, and whether it is sound. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "panelctl/commands.h"
#include "wire/survey.h"

/* A stream opens with BEGIN. This far in without one, it is some other file. */
enum { LATEST_BEGIN_BYTES = 4 << 20 };

static double volts(const struct survey *survey, enum wire_address address)
{
    return (survey->memory[address] & WIRE_CODE_MAX) * (WIRE_CODE_MICROVOLTS / 1e6);
}

static bool read_stream(struct survey *survey, const char *path, struct error *error)
{
    uint8_t bytes[65536];
    size_t size = 0;
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "re");
    if (!file)
        return fail_run(error, "%s: %s", path, strerror(errno));
    while ((survey->begun ? survey->version == WIRE_VERSION : survey->bytes < LATEST_BEGIN_BYTES) &&
           (size = fread(bytes, 1, sizeof bytes, file)) > 0)
        survey_take(survey, bytes, size);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause)
        return fail_run(error, "%s: %s", path, strerror(cause));
    if (!survey->begun)
        return fail_run(error, "%s: not a paneld stream; record one with --output file:PATH", path);
    if (survey->version != WIRE_VERSION)
        return fail_run(error, "%s: it is in protocol version %u, and this panelctl reads %d", path,
                        survey->version, WIRE_VERSION);
    if (!survey->setups)
        return fail_run(error, "%s: its set-up is cut short or damaged", path);
    return true;
}

static void print_event(const struct survey *survey, uint32_t event)
{
    const char *const pins[] = {"HST", "VST", "VCK", survey->label.gate, survey->label.precharge,
                                "BLK"};
    static const char *const moves[] = {"", "+", "-", "~"};
    static const char *const psig[] = {"", " PSIG", " PSIG-black", ""};
    printf(" %u:", event & WIRE_EVENT_TICK_MASK);
    for (size_t pin = 0; pin < COUNT_OF(pins); pin++) {
        unsigned move = (event >> (WIRE_EVENT_SET_SHIFT + pin) & 1) |
                        (event >> (WIRE_EVENT_CLEAR_SHIFT + pin) & 1) << 1;
        if (move)
            printf(" %s%s", pins[pin], moves[move]);
    }
    printf("%s%s%s%s", psig[event >> WIRE_EVENT_PSIG_SHIFT & 3],
           event & WIRE_EVENT_CLOCK ? " clock" : "", event & WIRE_EVENT_VIDEO ? " video" : "",
           event & WIRE_EVENT_END ? " end" : ",");
}

static void print_templates(const struct survey *survey)
{
    puts("templates  by tick; + rises, - falls, ~ toggles");
    for (unsigned id = 0; id < WIRE_TEMPLATES; id++) {
        unsigned uses = 0;
        for (unsigned line = 0; line < survey_lines(survey); line++)
            uses += survey->memory[WIRE_IDLE_AT + line] % WIRE_TEMPLATES == id;
        if (!uses)
            continue;
        printf("  %2u x %-4u", id, uses);
        for (int i = 0; i < survey_event_count(survey, id); i++)
            print_event(survey, survey_event(survey, id, i));
        putchar('\n');
    }
}

static void print_survey(const struct survey *survey)
{
    int64_t ticks = survey_field_ticks(survey);
    double samples = (double)survey->sample_bytes;
    printf("protocol   version %u\npanel      %s, mode %s\n", survey->version, survey->label.panel,
           survey->label.mode);
    printf("field      %u lines, %" PRId64 " ticks, %.3f Hz\n", survey_lines(survey), ticks,
           ticks ? WIRE_TICK_HZ / (double)ticks : 0);
    printf("row        %u groups of %u samples, one every %u ticks\n",
           survey->memory[WIRE_REG_GROUPS], survey->memory[WIRE_REG_CHANNELS],
           survey->memory[WIRE_REG_HALF_CLOCK]);
    printf("volts      centre %.3f, COM %.3f, black %.3f and %.3f\n",
           volts(survey, WIRE_REG_CENTRE), volts(survey, WIRE_REG_COM),
           volts(survey, WIRE_REG_BLACK), volts(survey, WIRE_REG_BLACK + 1));
    printf("fields     %" PRIu64 " whole, %" PRIu64 " cut, %" PRIu64 " missing, %" PRIu64
           " phase slips\n",
           survey->whole_fields, survey->fields - survey->whole_fields, survey->missing_fields,
           survey->slips);
    printf("bytes      %" PRIu64 ", framing adds %.2f %%\n", survey->bytes,
           samples > 0 ? 100 * ((double)survey->field_bytes - samples) / samples : 0);
    printf("set-ups    %" PRIu64 ", and %" PRIu64 " later packets of levels\n", survey->setups,
           survey->level_packets);
    print_templates(survey);
}

static bool inspect(struct survey *survey, const char *path, struct error *error)
{
    if (!read_stream(survey, path, error))
        return false;
    print_survey(survey);
    if (survey->receiver.errors || survey->fields != survey->whole_fields || survey->missing_fields)
        return fail_run(error,
                        "%s: damaged or cut short; %" PRIu64 " of its fields still play whole",
                        path, survey->whole_fields);
    return survey->stopped || fail_run(error, "%s: cut short, with no STOP at its end", path);
}

bool command_inspect(int argc, char **argv, struct error *error)
{
    if (argc != 1)
        return fail_usage(error, "usage: panelctl inspect STREAM");
    struct survey *survey = calloc(1, sizeof *survey);
    bool sound = survey ? inspect(survey, argv[0], error) : fail_memory(error);
    free(survey);
    return sound;
}
