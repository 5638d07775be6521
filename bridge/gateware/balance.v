// Keeps each line's account of the time that it has spent in either polarity. It has the last word
// on polarity, and on how long the bridge may wait. src/virtual/bridge_balance.c is its twin.
`include "protocol.vh"

module balance (
    input             clk,
    input             reset,
    input             start,     // before the signals come on
    input      [23:0] now,       // the tick on which a line would begin, three ticks ahead

    input             offer_polarity,
    input             offer_last,
    input             starting,  // the offer is a line of the black fields after power-up
    output            polarity,  // to play the offer with, if it begins on the next tick
    input             line_began,
    input             waiting,   // a gap has begun, for want of data
    output reg        exhausted, // soon after `waiting`: there may not be another

    output reg        turned,    // the phase is the opposite of the sequencer's
    output reg [15:0] rebalanced
);
    localparam [1:0] BLANK = 0, FRESH = 1, OPEN = 2;

    reg [ 1:0] stage;
    reg [ 9:0] line;
    // These count steps of 512 ticks. A field without gaps lasts one span. The others are the most
    // that any line will have been held, and will lead, by its next turn, less one span; and the
    // same for just the lines that this field has played.
    reg [14:0] span, hold, lead, field_hold, field_lead;
    reg        repeating, stepped_in, field_ended;

    // A line's lead is how much longer it has had its present polarity than the other. It grows
    // with the clock, so the account holds the time at which the lead is 0, halved.
    (* no_rw_check *) reg [23:0] accounts[0:1023];
    reg  [23:0] account;
    wire        had     = account[23];
    wire [22:0] even_at = stage == OPEN ? account[22:0] : 23'd0;

    // In whole steps, or 0 if the line would be behind.
    function [14:0] steps(input [14:0] signed_steps);
        steps = stage != OPEN || signed_steps[14] ? 15'd0 : signed_steps;
    endfunction

    // The next line's lead, on its way to the choice and then to the account.
    reg  [23:0] early_lead, middle_lead, line_lead;
    reg  [15:0] held, led, field_led;
    reg         refuse_repeat, force_repeat, overruled, played;
    wire [14:0] most       = line == 0 ? `BALANCE_TURN : `BALANCE_INVERT;
    wire        may_repeat = repeating || held < `BALANCE_REPEAT;
    wire        asked      = offer_polarity ^ turned;
    wire        overrule   = stage != BLANK && (asked == had ? refuse_repeat : force_repeat);
    assign polarity = asked ^ overrule;

    always @(posedge clk) begin
        account <= accounts[line];
        {early_lead, middle_lead, line_lead} <= {now - {even_at, 1'b0}, early_lead, middle_lead};
        refuse_repeat <= !may_repeat || steps(early_lead[23:9]) >= most;
        force_repeat  <= may_repeat && steps(~early_lead[23:9]) >= most;
        {overruled, played} <= {overrule, polarity};
        held      <= {1'b0, hold} + {1'b0, span};
        led       <= {1'b0, lead} + {1'b0, span};
        field_led <= {1'b0, field_lead} + {1'b0, span};
    end

    wire        repeats    = stage != BLANK && played == had;
    wire [14:0] lead_after = steps(repeats ? line_lead[23:9] : ~line_lead[23:9]);
    wire [22:0] change     = stage == OPEN ? line_lead[22:0] : line_lead[23:1];

    always @(posedge clk)
        if (line_began && !(repeats && stage == OPEN)) accounts[line] <= {played, even_at + change};

    reg [1:0] waited;
    always @(posedge clk) begin
        waited    <= {waited[0], waiting};
        exhausted <= waited[1] &&
                     (held >= `BALANCE_LIMIT || led >= `BALANCE_LIMIT || field_led >= `BALANCE_LIMIT);
        if (waiting) begin
            {hold, lead} <= {hold + 1'b1, lead + 1'b1};
            if (line != 0) {field_hold, field_lead} <= {field_hold + 1'b1, field_lead + 1'b1};
        end

        field_ended <= line_began && offer_last;
        if (line_began) begin
            line <= offer_last ? 10'd0 : line + 1'b1;
            if (overruled) {stepped_in, turned} <= {1'b1, turned ^ (line == 0)};
            if (repeats && !repeating) {repeating, hold} <= {1'b1, held[14:0]};
            if (lead_after > field_lead) field_lead <= lead_after;
            if (offer_last && stage == BLANK) {stage, span} <= {FRESH, line_lead[23:9]};
            else if (offer_last && !starting) stage <= OPEN;
        end
        if (field_ended) begin
            if (!repeating) hold <= field_hold;
            if (stepped_in) rebalanced <= rebalanced + 1'b1;
            lead <= field_lead;
            {field_hold, field_lead, repeating, stepped_in} <= 0;
        end

        if (start || reset) begin
            {line, hold, lead, field_hold, field_lead, repeating, stepped_in, turned} <= 0;
            {stage, field_ended} <= {BLANK, 1'b0};
        end
        if (reset) rebalanced <= 0;
    end
endmodule
