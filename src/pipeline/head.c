#include "pipeline/head.h"

#include <stdlib.h>
#include <string.h>

static struct output *second_output(const struct head *head)
{
    return head->outputs.glass != head->outputs.output ? head->outputs.glass : NULL;
}

static bool same_settings(const struct convert_settings *a, const struct convert_settings *b)
{
    bool same = dot_grids_match(&a->grid, &b->grid) && a->fit == b->fit &&
                a->sharpness == b->sharpness && a->simd == b->simd &&
                a->correct_gamut == b->correct_gamut;
    for (int i = 0; i < 9; i++)
        same = same && a->gamut[i / 3][i % 3] == b->gamut[i / 3][i % 3];
    return same;
}

static bool restart(struct head *head, const struct head_plan *plan, struct error *error)
{
    struct wire_load load = wire_program_load(&plan->program);
    struct output *output = head->outputs.output;
    struct output *glass = second_output(head);
    wire_stream_destroy(head->stream);
    head->stream = wire_stream_create(&plan->program, &plan->levels);
    head->needs_setup = true;
    if (glass) {
        free(head->copy);
        head->copy = malloc(load.field_bytes);
        head->copy_capacity = head->copy ? load.field_bytes : 0;
    }
    if (!head->stream || (glass && !head->copy))
        return fail_memory(error);
    return output->ops->start(output, &load, error) &&
           (!glass || glass->ops->start(glass, &load, error));
}

bool head_adopt(struct head *head, const struct head_plan *plan, struct error *error)
{
    if (!head->converter || !same_settings(&head->settings, &plan->convert)) {
        converter_destroy(head->converter);
        head->settings = plan->convert;
        head->converter = converter_create(&plan->convert, error);
        if (!head->converter)
            return false;
    }
    if (!head->stream || !wire_stream_adjust(head->stream, &plan->program))
        return restart(head, plan, error);
    wire_stream_set_levels(head->stream, &plan->levels);
    return true;
}

enum output_state head_wait(struct head *head, int timeout_ms, struct error *error)
{
    enum output_state state =
        head->outputs.output->ops->wait(head->outputs.output, timeout_ms, error);
    head->absent = state == OUTPUT_ABSENT;
    head->needs_setup |= state == OUTPUT_FRESH;
    return state == OUTPUT_FRESH ? OUTPUT_READY : state;
}

bool head_load(struct head *head, const struct picture *picture, struct error *error)
{
    if (!picture) {
        wire_stream_blacken(head->stream);
        return true;
    }
    if (!converter_run(head->converter, picture, wire_stream_rows(head->stream), error))
        return false;
    wire_stream_seal(head->stream);
    return true;
}

static bool write_bytes(void *context, const uint8_t *bytes, size_t size, struct error *error)
{
    struct head *head = context;
    if (head->copy && size <= head->copy_capacity - head->copy_size) {
        memcpy(head->copy + head->copy_size, bytes, size);
        head->copy_size += size;
    }
    return head->outputs.output->ops->write(head->outputs.output, bytes, size, error);
}

/* The real output goes first, because the glass model takes its time. */
static bool flush(struct head *head, struct error *error)
{
    struct output *glass = second_output(head);
    size_t size = head->copy_size;
    head->copy_size = 0;
    return head->outputs.output->ops->flush(head->outputs.output, error) &&
           (!glass ||
            (glass->ops->wait(glass, 0, error) != OUTPUT_FAILED &&
             glass->ops->write(glass, head->copy, size, error) && glass->ops->flush(glass, error)));
}

bool head_send(struct head *head, struct error *error)
{
    struct wire_sink sink = {write_bytes, head};
    if (head->needs_setup && !wire_send_setup(head->stream, sink, error))
        return false;
    head->needs_setup = false;
    head->was_set_up = true;
    head->fields_sent++;
    return wire_send_field(head->stream, sink, error) && flush(head, error);
}

bool head_stop(struct head *head, struct error *error)
{
    return !head->was_set_up ||
           (wire_send_stop((struct wire_sink){write_bytes, head}, error) && flush(head, error));
}

void head_update_counts(struct head *head)
{
    struct output *output = head->outputs.output;
    uint64_t mishaps = head->counts.errors + head->counts.cut_fields;
    output->ops->counts(output, &head->counts);
    if (!head->stream)
        return;
    if (head->counts.errors + head->counts.cut_fields != mishaps)
        wire_stream_repeat_levels(head->stream);

    /* A recording has no bridge to ask. */
    if (!output->ops->paced_by_bridge && output != head->outputs.glass) {
        head->fields_confirmed = head->fields_sent;
    } else if (head->counts.has_shown && !head->needs_setup) {
        uint16_t behind =
            (uint16_t)(wire_stream_sequence(head->stream) - 1 - head->counts.last_field);
        if (behind < head->fields_sent - head->fields_confirmed)
            head->fields_confirmed = head->fields_sent - behind;
    }
}

void head_release(struct head *head)
{
    converter_destroy(head->converter);
    wire_stream_destroy(head->stream);
    free(head->copy);
}
