// Runs balance.v beside the C model's balance, whose calls the linker sends here, and fails the
// test on any decision in which they differ. The Verilog skips the ticks in which nothing happens,
// which makes minutes affordable.
#include <check.h>

#include "Vbalance.h"

extern "C" {
#include "virtual/bridge_balance.h"

void __real_balance_start(struct balance *balance);
bool __real_balance_play(struct balance *balance, const struct balance_line *line);
bool __real_balance_wait(struct balance *balance);
}

namespace
{

class Twin
{
  public:
    Twin()
    {
        verilog.reset = 1;
        for (int i = 0; i < 4; i++)
            clock();
        verilog.reset = 0;
    }

    void start()
    {
        verilog.start = 1;
        tick(false);
        verilog.start = 0;
    }

    bool play(const balance_line &line, unsigned rebalanced_so_far)
    {
        verilog.now = line.tick & 0xFFFFFF;
        verilog.offer_polarity = line.polarity;
        verilog.offer_last = line.last;
        verilog.starting = line.starting;
        for (int i = 0; i < 3; i++)
            tick(false);
        if (verilog.rebalanced != rebalanced_so_far)
            ck_abort_msg("the Verilog counts other fields as rebalanced");
        bool polarity = verilog.polarity;
        tick(false);
        verilog.line_began = 1;
        tick(false);
        verilog.line_began = 0;
        if (line.last)
            tick(false);
        return polarity;
    }

    void wait(bool may_go_on)
    {
        verilog.waiting = 1;
        tick(!may_go_on);
        verilog.waiting = 0;
    }

  private:
    Vbalance verilog;
    unsigned exhaustion_due = 0; // the Verilog answers two ticks after the question

    void clock()
    {
        verilog.clk = 0;
        verilog.eval_step();
        verilog.clk = 1;
        verilog.eval_step();
    }

    void tick(bool exhausts)
    {
        clock();
        exhaustion_due = exhaustion_due << 1 | exhausts;
        if (verilog.exhausted != (exhaustion_due >> 2 & 1))
            ck_abort_msg("the Verilog has another patience than the model");
    }
};

// Each test has a process of its own.
Twin &twin()
{
    static Twin *only = new Twin;
    return *only;
}

} // namespace

extern "C" void __wrap_balance_start(struct balance *balance)
{
    __real_balance_start(balance);
    twin().start();
}

extern "C" bool __wrap_balance_play(struct balance *balance, const struct balance_line *line)
{
    bool polarity = twin().play(*line, balance->rebalanced);
    if (polarity != __real_balance_play(balance, line))
        ck_abort_msg("the Verilog chose another polarity than the model");
    return polarity;
}

extern "C" bool __wrap_balance_wait(struct balance *balance)
{
    bool may_go_on = __real_balance_wait(balance);
    twin().wait(may_go_on);
    return may_go_on;
}
