// Watches the board's supply, the USB cable and the panel's adapter, and judges whether the program
// is one for that adapter.
`include "protocol.vh"

module supervisor (
    input             clk,
    input             reset,
    input             power_good,  // these three come straight from the pins
    input             vbus,
    input      [ 3:0] adapter_id,

    input      [ 2:0] state,
    input      [ 3:0] named_adapter,
    input      [ 2:0] channels,
    input      [11:0] centre,

    output            supply_fault,
    output            plugged,
    output reg [ 3:0] adapter,
    output reg        swapped,  // for a tick: the adapter is no longer what it was
    output reg        suits,
    output reg        failing   // from either of those faults, until the bridge is off
);
    localparam [3:0] NONE = 0, FAULTY = 14;

    reg [5:0] early, pins;
    always @(posedge clk) {pins, early} <= {early, power_good, vbus, adapter_id};
    assign supply_fault = !pins[5];

    // These run beside the panel's clocks, so a change counts once it has lasted 5 us.
    reg  [4:0] steady;
    reg  [7:0] ticks_changed;
    assign plugged = steady[4];

    always @(posedge clk) begin
        ticks_changed <= reset || pins[4:0] == steady ? 8'd0 : ticks_changed + 1'b1;
        if (reset || &ticks_changed) steady <= pins[4:0];
        swapped <= !reset && &ticks_changed && pins[3:0] != steady[3:0];
        failing <= !reset && (supply_fault || swapped || (failing && state != `OFF));
    end

    // An adapter grounds exactly two pins, so that one bad contact cannot make it another.
    always @*
        case (steady[3:0])
            4'b1111: adapter = NONE;
            4'b1100: adapter = `ADAPTER_5V5;
            4'b1001: adapter = `ADAPTER_6V0;
            4'b0011: adapter = `ADAPTER_7V0;
            4'b0101: adapter = 4;
            4'b0110: adapter = 5;
            default: adapter = FAULTY;
        endcase

    wire [3:0] wanted = named_adapter != NONE      ? named_adapter :
                        channels > 3               ? `ADAPTER_7V0 :
                        centre < `CENTRE_5V5_BELOW ? `ADAPTER_5V5 :
                        centre < `CENTRE_6V0_BELOW ? `ADAPTER_6V0 : NONE;
    always @(posedge clk) suits <= wanted == adapter && adapter != NONE && adapter != FAULTY;
endmodule
