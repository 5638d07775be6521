#include "source/timing/playout.h"

#include <libavutil/macros.h>
#include <string.h>

#include "base/clock.h"

enum {
    STEADY_SPELLS = 4,
    MOST_DRIFT_PERCENT = 3,
    BLIND_GAIN_PARTS = 500, /* 0.2 % */
    REPEATS = 3,            /* a long hold-up is a mishap until it has come this often */
};

#define SPELL_NS (500 * NS_PER_MS)
#define LEAST_JITTER_NS (40 * NS_PER_MS)
#define MOST_PLAIN_JITTER_NS (150 * NS_PER_MS)
#define MARGIN_NS (20 * NS_PER_MS)
#define LEAST_LEAP_NS (250 * NS_PER_MS)

static int64_t floor_ns(const struct playout *playout)
{
    const struct spell *spells = playout->spells;
    return playout->spell_count > 1 ? FFMIN(spells[0].least_lag_ns, spells[1].least_lag_ns)
                                    : spells[0].least_lag_ns;
}

static bool was_held(const struct spell *spell)
{
    return 8 * spell->held_count >= spell->count;
}

/* The sender has set the pace by itself, and that pace is the stream's. */
static bool is_steady(const struct playout *playout)
{
    const struct spell *spells = playout->spells;
    int64_t least_ns = INT64_MAX, most_ns = INT64_MIN;
    for (int i = 0; i < STEADY_SPELLS; i++) {
        if (i == playout->spell_count || was_held(&spells[i]))
            return false;
        least_ns = FFMIN(least_ns, spells[i].least_lag_ns);
        most_ns = FFMAX(most_ns, spells[i].least_lag_ns);
    }
    int64_t span_ns = spells[0].began_ns - spells[STEADY_SPELLS - 1].began_ns;
    return most_ns - least_ns <= span_ns * MOST_DRIFT_PERCENT / 100 + LEAST_JITTER_NS;
}

static void begin_spell(struct playout *playout, int64_t now_ns)
{
    struct spell *spells = playout->spells;
    if (is_steady(playout)) {
        playout->home_ns = floor_ns(playout);
        playout->gained_ns = 0;
    } else if (playout->spell_count > 0 && was_held(&spells[0])) {
        playout->gained_ns += (now_ns - spells[0].began_ns) / BLIND_GAIN_PARTS;
    }
    memmove(spells + 1, spells, (PLAYOUT_SPELLS - 1) * sizeof *spells);
    spells[0] = (struct spell){.began_ns = now_ns, .least_lag_ns = INT64_MAX};
    playout->spell_count += playout->spell_count < PLAYOUT_SPELLS;
}

void playout_begin(struct playout *playout, int64_t time_ns, int64_t sent_ns)
{
    *playout = (struct playout){.home_ns = sent_ns - time_ns, .end_ns = time_ns};
}

void playout_note(struct playout *playout, struct arrival arrival)
{
    struct spell *spell = &playout->spells[0];
    int64_t lag_ns = arrival.came_ns - arrival.time_ns;
    if (playout->spell_count == 0 || arrival.came_ns - spell->began_ns >= SPELL_NS)
        begin_spell(playout, arrival.came_ns);
    /* Timestamps that leap, with no wait to match, are the sender's clock being set. */
    int64_t leap_ns = arrival.time_ns - playout->end_ns;
    if (leap_ns >= LEAST_LEAP_NS && !arrival.held)
        playout->home_ns = FFMAX(playout->home_ns - leap_ns, FFMIN(playout->home_ns, lag_ns));
    playout->end_ns = arrival.end_ns;
    spell->least_lag_ns = FFMIN(spell->least_lag_ns, lag_ns);
    spell->most_late_ns = FFMAX(spell->most_late_ns, lag_ns - floor_ns(playout));
    spell->count++;
    spell->held_count += arrival.held;
}

static int64_t jitter_ns(const struct playout *playout)
{
    int64_t plain_ns = LEAST_JITTER_NS, worst_ns[REPEATS] = {0};
    for (int i = 0; i < playout->spell_count; i++) {
        int64_t late_ns = playout->spells[i].most_late_ns;
        if (late_ns <= MOST_PLAIN_JITTER_NS)
            plain_ns = FFMAX(plain_ns, late_ns);
        for (int place = 0; place < REPEATS; place++)
            if (late_ns > worst_ns[place])
                FFSWAP(int64_t, late_ns, worst_ns[place]);
    }
    return FFMAX(plain_ns, worst_ns[REPEATS - 1]);
}

int64_t playout_lag_ns(const struct playout *playout)
{
    int64_t soonest_ns = playout->home_ns - playout->gained_ns + LEAST_JITTER_NS;
    return FFMAX(soonest_ns, floor_ns(playout) + jitter_ns(playout)) + MARGIN_NS;
}

int64_t playout_least_lag_ns(const struct playout *playout)
{
    return FFMIN(playout->home_ns, floor_ns(playout));
}
