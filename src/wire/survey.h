/* Sums up a recorded stream, packet by packet, in constant memory. */
#ifndef PANELD_WIRE_SURVEY_H
#define PANELD_WIRE_SURVEY_H

#include "wire/label.h"
#include "wire/receiver.h"

/* All zeros at first. The label and the memory are those of the last set-up. */
struct survey {
    struct receiver receiver;
    bool begun;
    unsigned version, named_adapter;
    struct wire_label label;
    uint16_t memory[WIRE_MEMORY_WORDS];
    unsigned setup_due;
    bool programmed, stopped;

    uint64_t bytes, sample_bytes, setups, fields, whole_fields, missing_fields, slips,
        level_packets;
    uint64_t field_bytes; /* of FIELD, LINE and LEVELS packets, and their markers */
    uint16_t sequence;
    unsigned next_line;
    bool in_field;
};

void survey_take(struct survey *survey, const uint8_t *bytes, size_t size);

/* Takes bytes only until a set-up is whole, and returns the enum wire_adapter that it is for. */
unsigned survey_first_adapter(struct survey *survey, const uint8_t *bytes, size_t size);

uint32_t survey_event(const struct survey *survey, unsigned template_id, int index);
int survey_event_count(const struct survey *survey, unsigned template_id);
unsigned survey_lines(const struct survey *survey);
int64_t survey_field_ticks(const struct survey *survey);

#endif
