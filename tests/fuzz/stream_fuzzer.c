/* Any stream can be inspected and played. Time only goes forward, and every code fits the DAC. */
#include <string.h>

#include "fuzz/fuzzer.h"
#include "panelctl/commands.h"
#include "virtual/bridge.h"

/* Sound CRCs let a mutation through to the code behind them. */
static void reseal(uint8_t *bytes, size_t size)
{
    for (size_t at = 0; at + WIRE_PACKET_OVERHEAD <= size;) {
        size_t payload = wire_get_header(bytes + at).payload_bytes;
        bool packet = bytes[at] != WIRE_FILL && payload <= WIRE_PAYLOAD_MAX_BYTES &&
                      at + WIRE_PACKET_OVERHEAD + payload <= size;
        at += packet ? wire_seal(bytes + at) : 1;
    }
}

static void check_pins(void *context, const struct pin_state *states, size_t count)
{
    uint64_t *next_tick = context;
    for (const struct pin_state *state = states; state < states + count; state++) {
        unsigned codes = state->psig | state->com;
        for (int channel = 0; channel < WIRE_CHANNELS; channel++)
            codes |= state->video[channel];
        require(codes <= WIRE_CODE_MAX && state->tick >= *next_tick);
        *next_tick = state->tick + 1;
    }
}

static void check_label(void *context, const struct wire_label *label)
{
    (void)context;
    require(label->channels >= 0 && label->channels <= WIRE_CHANNELS);
    require(memchr(label->panel, '\0', sizeof label->panel));
}

static void play(const uint8_t *bytes, size_t size)
{
    uint64_t next_tick = 0;
    struct bridge *bridge = bridge_create(&(struct bridge_observer){
        .context = &next_tick, .pins = check_pins, .labelled = check_label});
    require(bridge);
    bridge_play(bridge, bytes, size / 2);
    bridge_play(bridge, bytes + size / 2, size - size / 2);
    /* Now and then, long enough without data for the idle program to start. */
    if (size % 8 == 2)
        bridge_run_until(bridge, bridge_now(bridge) + WIRE_TICK_HZ / 9);
    bridge_destroy(bridge);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char path[] = "input.stream";
    struct error error;
    uint8_t *bytes = malloc(size + 1);
    require(bytes);
    memcpy(bytes, data, size);
    if (size % 8 != 7)
        reseal(bytes, size);
    write_input(path, bytes, size);
    if (!command_inspect(1, (char *[]){path, NULL}, &error))
        require(strstr(error.text, path));
    play(bytes, size);
    free(bytes);
    return 0;
}
