#include "wire/survey.h"

#include <string.h>

uint32_t survey_event(const struct survey *survey, unsigned template_id, int index)
{
    const uint16_t *words =
        survey->memory + WIRE_EVENTS_AT + 2 * (template_id * WIRE_TEMPLATE_EVENTS + (size_t)index);
    return words[0] | (uint32_t)words[1] << 16;
}

int survey_event_count(const struct survey *survey, unsigned template_id)
{
    int count = 1;
    while (count < WIRE_TEMPLATE_EVENTS &&
           !(survey_event(survey, template_id, count - 1) & WIRE_EVENT_END))
        count++;
    return count;
}

unsigned survey_lines(const struct survey *survey)
{
    unsigned lines = survey->memory[WIRE_REG_LINES];
    return lines < WIRE_FIELD_MAX_LINES ? lines : WIRE_FIELD_MAX_LINES;
}

int64_t survey_field_ticks(const struct survey *survey)
{
    int64_t ticks = 0;
    for (unsigned line = 0; line < survey_lines(survey); line++) {
        unsigned id = survey->memory[WIRE_IDLE_AT + line] % WIRE_TEMPLATES;
        ticks +=
            (survey_event(survey, id, survey_event_count(survey, id) - 1) & WIRE_EVENT_TICK_MASK) +
            1;
    }
    return ticks;
}

static void take_begin(struct survey *survey, const struct wire_packet *packet)
{
    if (!wire_label_read(&survey->label, packet->payload, packet->header.payload_bytes))
        return;
    survey->begun = true;
    survey->version = packet->header.index;
    survey->named_adapter = packet->header.template_id;
    survey->setup_due = 0;
    survey->programmed = survey->in_field = false;
}

static void take_setup(struct survey *survey, const struct wire_packet *packet)
{
    if (!survey->begun || survey->programmed || packet->header.index != survey->setup_due)
        return;
    wire_store(survey->memory, packet, 0, WIRE_MEMORY_WORDS);
    survey->setup_due++;
    survey->programmed = packet->header.flag;
    survey->setups += survey->programmed;
}

static void take_field(struct survey *survey, const struct wire_packet *packet)
{
    if (packet->header.payload_bytes != 2 * (size_t)WIRE_FIELD_WORDS)
        return;
    uint16_t sequence = wire_word(packet->payload, WIRE_FIELD_SEQUENCE);
    if (survey->in_field)
        survey->missing_fields += (uint16_t)(sequence - survey->sequence - 1);
    survey->sequence = sequence;
    survey->fields++;
    survey->field_bytes += WIRE_MARKER_BYTES;
    survey->slips += packet->header.flag;
    survey->next_line = 0;
    survey->in_field = true;
}

static void take_line(struct survey *survey, const struct wire_packet *packet)
{
    survey->sample_bytes += packet->header.payload_bytes;
    if (survey->in_field && packet->header.index == survey->next_line &&
        ++survey->next_line == survey_lines(survey))
        survey->whole_fields++;
}

static void take_packet(struct survey *survey, const struct wire_packet *packet)
{
    unsigned type = packet->header.type;
    survey->stopped = type == WIRE_STOP;
    survey->level_packets += type == WIRE_LEVELS;
    if (type == WIRE_FIELD || type == WIRE_LINE || type == WIRE_LEVELS)
        survey->field_bytes += WIRE_PACKET_OVERHEAD + packet->header.payload_bytes;
    if (type == WIRE_BEGIN)
        take_begin(survey, packet);
    else if (type == WIRE_SETUP)
        take_setup(survey, packet);
    else if (type == WIRE_FIELD)
        take_field(survey, packet);
    else if (type == WIRE_LINE)
        take_line(survey, packet);
}

void survey_take(struct survey *survey, const uint8_t *bytes, size_t size)
{
    struct wire_packet packet;
    survey->bytes += size;
    for (size_t used = 0; used < size;) {
        used += receiver_take(&survey->receiver, bytes + used, size - used);
        for (; receiver_peek(&survey->receiver, &packet); receiver_drop(&survey->receiver))
            take_packet(survey, &packet);
    }
}

unsigned survey_first_adapter(struct survey *survey, const uint8_t *bytes, size_t size)
{
    for (size_t used = 0; used < size && !survey->programmed; used++)
        survey_take(survey, bytes + used, 1);
    return wire_adapter_for(survey->named_adapter, survey->memory);
}
