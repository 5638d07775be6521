#include "search.h"

#include <stdlib.h>

/* Prices, in hundredths of a millimetre of track. */
enum {
    STRAIGHT = 10,
    DIAGONAL = 14,
    BEND_45 = 22,
    BEND_90 = 120,
    VIA_PRICE = 220,
    PLANE_VIA_PRICE = 50,
    NECKING = 9,         /* for each step and each width below the wanted one */
    BOTTOM = 1,          /* the top is nearer to the ground plane */
    GRUDGE = 3,          /* for each round of fighting over a node */
    GRUDGE_SCALE = 12,   /* this much grudge doubles the price of intruding */
    VIA_STEPS = 6,       /* a via is in the way like this many steps of track */
    GREED_PERCENT = 125, /* an estimate above the truth is far faster, for slightly longer tracks */
};

enum { DIRECTIONS = 8, BY_VIA = DIRECTIONS, STARTED, SETTLED = 16, GOAL = 32, HEADING = 15 };
static const int step_x[DIRECTIONS] = {1, 1, 0, -1, -1, -1, 0, 1};
static const int step_y[DIRECTIONS] = {0, 1, 1, 1, 0, -1, -1, -1};

typedef struct {
    uint32_t cost;
    uint16_t visit; /* cost and state hold only if this is the present search's number */
    uint8_t state;  /* how the node was reached, and its flags */
    uint8_t grudge;
} Node;

struct Search {
    const Grid *grid;
    Quest quest;
    Node *nodes;
    uint16_t visit;
    uint64_t *heap; /* the estimate above the node, so that ties break the same way everywhere */
    int heap_size, heap_peak;
};

Search *search_new(const Grid *grid)
{
    Search *search = allocate(1, sizeof *search);
    search->grid = grid;
    search->nodes = allocate(2 * (size_t)grid->cells, sizeof(Node));
    return search;
}

void search_free(Search *search)
{
    free(search->nodes);
    free(search->heap);
    free(search);
}

static void heap_push(Search *search, uint64_t key)
{
    if (search->heap_size == search->heap_peak)
        APPEND(search->heap, search->heap_peak, 0);
    int i = search->heap_size++;
    for (; i > 0 && search->heap[(i - 1) / 2] > key; i = (i - 1) / 2)
        search->heap[i] = search->heap[(i - 1) / 2];
    search->heap[i] = key;
}

static int heap_pop(Search *search)
{
    uint64_t *heap = search->heap, first = heap[0], key = heap[--search->heap_size];
    int i = 0;
    for (int child = 1; child < search->heap_size; i = child, child = 2 * child + 1) {
        child += heap[child + 1] < heap[child];
        if (heap[child] >= key)
            break;
        heap[i] = heap[child];
    }
    heap[i] = key;
    return (int)(uint32_t)first;
}

static Node *touch(Search *search, int node)
{
    Node *n = &search->nodes[node];
    if (n->visit != search->visit)
        *n = (Node){UINT32_MAX, search->visit, 0, n->grudge};
    return n;
}

static int estimate(const Search *search, int x, int y)
{
    if (search->quest.aim < 0)
        return 0;
    int dx = abs(x - search->quest.aim % search->grid->columns);
    int dy = abs(y - search->quest.aim / search->grid->columns);
    int shorter = dx < dy ? dx : dy;
    return (STRAIGHT * (dx + dy - 2 * shorter) + DIAGONAL * shorter) * GREED_PERCENT / 100;
}

/* The widest track, up to the wanted one, that fixed copper leaves room for; or -1. */
static int width_at(const Search *search, int node)
{
    int width = search->quest.width;
    while (width >= 0 && !slot_allows(search->grid->slots[width][node], search->quest.net))
        width--;
    /* A supply's track gives up one width, but no more, to pass another net's. */
    if (width > 1 && slot_is_contested(search->grid->slots[width][node], search->quest.net))
        width--;
    return width;
}

/* A quarrel grows dearer where it has lasted, which moves it on to where a net can give way. */
static int intrusion_at(const Search *search, int node)
{
    return search->quest.intrusion * (GRUDGE_SCALE + search->nodes[node].grudge) / GRUDGE_SCALE;
}

static void reach(Search *search, int node, int x, int y, uint32_t cost, int heading)
{
    const Quest *quest = &search->quest;
    if (x < quest->window.x0 || x > quest->window.x1 || y < quest->window.y0 ||
        y > quest->window.y1)
        return;
    Node *n = touch(search, node);
    int width = n->state & SETTLED || n->cost <= cost ? -1 : width_at(search, node);
    if (width < 0)
        return;
    int price = (quest->width - width) * NECKING + n->grudge * GRUDGE + search->grid->toll[node];
    if (node >= search->grid->cells)
        price += BOTTOM;
    if (slot_is_contested(search->grid->slots[width][node], quest->net))
        price += intrusion_at(search, node);
    cost += (uint32_t)price;
    if (cost >= n->cost)
        return;
    n->cost = cost;
    n->state = (uint8_t)((n->state & GOAL) | heading);
    heap_push(search, (uint64_t)(cost + (uint32_t)estimate(search, x, y)) << 32 | (uint32_t)node);
}

void search_begin(Search *search, const Quest *quest)
{
    search->quest = *quest;
    search->heap_size = 0;
    if (++search->visit == 0) {
        for (int i = 0; i < 2 * search->grid->cells; i++)
            search->nodes[i].visit = 0;
        search->visit = 1;
    }
}

void search_add_start(Search *search, int node)
{
    const Grid *grid = search->grid;
    int cell = node % grid->cells;
    if (search->quest.layers >> (node / grid->cells) & 1)
        reach(search, node, cell % grid->columns, cell / grid->columns, 0, STARTED);
}

void search_add_goal(Search *search, int node)
{
    touch(search, node)->state |= GOAL;
}

static bool ends_in_plane(const Search *search, int cell)
{
    return search->quest.aim < 0 && grid_meets_plane(search->grid, cell, search->quest.net);
}

static int other_side(const Grid *grid, int node)
{
    return node < grid->cells ? node + grid->cells : node - grid->cells;
}

static void try_via(Search *search, int node, int cell, int x, int y)
{
    const Grid *grid = search->grid;
    Slot slot = grid->slots[VIA][cell];
    bool contested = slot_is_contested(slot, search->quest.net);
    /* Another net's via can be pushed away, but not one of this net's own. */
    if (!slot_allows(slot, search->quest.net) || (grid->drilled[cell] && !contested))
        return;
    int price = ends_in_plane(search, cell) ? PLANE_VIA_PRICE : VIA_PRICE;
    price +=
        VIA_STEPS * (search->nodes[node].grudge * GRUDGE + contested * intrusion_at(search, node));
    reach(search, other_side(grid, node), x, y, search->nodes[node].cost + (uint32_t)price, BY_VIA);
}

static void expand(Search *search, int node)
{
    static const int bends[DIRECTIONS] = {0, BEND_45, BEND_90, -1, -1, -1, BEND_90, BEND_45};
    const Grid *grid = search->grid;
    int cell = node < grid->cells ? node : node - grid->cells;
    int x = cell % grid->columns, y = cell / grid->columns;
    int heading = search->nodes[node].state & HEADING;
    for (int way = 0; way < DIRECTIONS; way++) {
        int bend = heading < DIRECTIONS ? bends[(way - heading) & (DIRECTIONS - 1)] : 0;
        if (bend < 0)
            continue;
        uint32_t price = (uint32_t)(bend + (way & 1 ? DIAGONAL : STRAIGHT));
        reach(search, node + step_y[way] * grid->columns + step_x[way], x + step_x[way],
              y + step_y[way], search->nodes[node].cost + price, way);
    }
    if (search->quest.layers == 3 && heading != BY_VIA)
        try_via(search, node, cell, x, y);
}

static Path trace_back(const Search *search, int node)
{
    Path path = {0};
    for (;;) {
        APPEND(path.steps, path.length, (Step){node, width_at(search, node)});
        int heading = search->nodes[node].state & HEADING;
        if (heading == STARTED)
            return path;
        if (heading == BY_VIA)
            node = other_side(search->grid, node);
        else
            node -= step_y[heading] * search->grid->columns + step_x[heading];
    }
}

Path search_run(Search *search)
{
    while (search->heap_size > 0) {
        int node = heap_pop(search);
        Node *n = &search->nodes[node];
        if (n->state & SETTLED)
            continue;
        n->state |= SETTLED;
        if (n->state & GOAL ||
            ((n->state & HEADING) == BY_VIA && ends_in_plane(search, node % search->grid->cells)))
            return trace_back(search, node);
        expand(search, node);
    }
    return (Path){0};
}

void search_remember(Search *search, int node)
{
    for (int way = 0; way < DIRECTIONS; way++) {
        int beside = node + step_y[way] * search->grid->columns + step_x[way];
        if (beside >= 0 && beside < 2 * search->grid->cells && search->nodes[beside].grudge < 255)
            search->nodes[beside].grudge++;
    }
}

void search_forget(Search *search)
{
    for (int i = 0; i < 2 * search->grid->cells; i++)
        search->nodes[i].grudge = 0;
}
