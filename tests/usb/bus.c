#include "usb/bus.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "support/support.h"
#include "usb/timekeeper.h"

enum {
    BUS_NUMBER = 99, /* Linux stops at 64, so no real device has these nodes */
    MOST_PORTS = 8,
    ADDRESSES = 40,
    SLICE_NS = 500 * 1000,
    MOST_SLICE_NS = 4 * 1000 * 1000,
    PATIENCE_MS = 600,
    REPORT_MS = 100,
    ENUMERATION_MS = 20,
};

struct socket {
    struct port port;
    char name[16];
    bool has_cable;
    int64_t arrival_ns, fed_ns, reported_ns;
    char node[32];
    char *sysfs_path;
};

struct bus {
    UMockdevTestbed *testbed;
    UMockdevIoctlBase *handler;
    char *root, *prefix;
    struct shared_clock *simulated; /* NULL in real time */
    pthread_t clock;
    pthread_mutex_t lock;
    bool is_closing;
    unsigned arrivals, clients;
    size_t socket_count;
    struct socket sockets[MOST_PORTS];
};

struct client {
    struct bus *bus;
    struct usbfs_file *file; /* NULL if the device left first */
};

void bus_lock(struct bus *bus)
{
    pthread_mutex_lock(&bus->lock);
}

void bus_unlock(struct bus *bus)
{
    pthread_mutex_unlock(&bus->lock);
}

int64_t bus_now_ns(const struct bus *bus)
{
    return bus->simulated ? bus->simulated->now_ns : clock_now_ns();
}

const char *bus_prefix(const struct bus *bus)
{
    return bus->prefix;
}

static int get_descriptor(struct port *port, unsigned type, unsigned index, uint8_t *bytes)
{
    struct usb_ctrlrequest request = {USB_DIR_IN, USB_REQ_GET_DESCRIPTOR,
                                      (uint16_t)(type << 8 | index), 0, 200};
    return MAX(board_control(&port->board, &request, bytes), 0);
}

static void PRINTF_LIKE(4)
    publish(struct bus *bus, struct socket *socket, const char *attribute, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    umockdev_testbed_set_attribute(bus->testbed, socket->sysfs_path, attribute, text);
}

static void publish_string(struct bus *bus, struct socket *socket, const char *attribute,
                           unsigned index)
{
    uint8_t bytes[256];
    char text[128] = "";
    int size = index ? get_descriptor(&socket->port, USB_DT_STRING, index, bytes) : 0;
    for (int i = 2; i < size; i += 2)
        text[i / 2 - 1] = (char)bytes[i];
    if (size)
        publish(bus, socket, attribute, "%s\n", text);
}

static void publish_device(struct bus *bus, struct socket *socket, unsigned address)
{
    struct usb_device_descriptor device;
    memcpy(&device, socket->port.device->descriptors, sizeof device);
    socket->sysfs_path =
        umockdev_testbed_add_device(bus->testbed, "usb", socket->name, NULL, NULL, NULL);
    publish_string(bus, socket, "product", device.iProduct);
    publish_string(bus, socket, "serial", device.iSerialNumber);
    publish(bus, socket, "speed", "%d\n", socket->port.board.options.full_speed ? 12 : 480);
    publish(bus, socket, "busnum", "%d\n", BUS_NUMBER);
    publish(bus, socket, "devnum", "%u\n", address);
    publish(bus, socket, "idProduct", "%04x\n", device.idProduct);
    /* Last, because a real device's attributes all come at once. */
    publish(bus, socket, "idVendor", "%04x\n", device.idVendor);
}

static char *node_path(const struct bus *bus, const struct socket *socket)
{
    return g_strconcat(bus->root, socket->node, NULL);
}

static void enumerate(struct bus *bus, struct socket *socket)
{
    struct port *port = &socket->port;
    unsigned address = 2 + bus->arrivals % ADDRESSES;
    snprintf(socket->node, sizeof socket->node, "/dev/bus/usb/%03d/%03u", BUS_NUMBER, address);
    g_autofree char *path = node_path(bus, socket);
    mkfifo(path, 0600);
    /* A handler stays for good: umockdev ends a program that opens a node as its handler goes. */
    if (bus->arrivals++ < ADDRESSES)
        umockdev_testbed_attach_ioctl(bus->testbed, socket->node, bus->handler, NULL);
    struct usbfs_device *device = usbfs_arrive(port, path);
    if (port->faults.no_permission)
        chmod(path, 0400);

    fx2_reset_bus(&port->board.fx2);
    int size = get_descriptor(port, USB_DT_DEVICE, 0, device->descriptors);
    size += get_descriptor(port, USB_DT_CONFIG, 0, device->descriptors + size);
    device->descriptor_bytes = (size_t)size;
    board_control(&port->board, &(struct usb_ctrlrequest){0, USB_REQ_SET_CONFIGURATION, 1, 0, 0},
                  NULL);
    publish_device(bus, socket, address);
}

static void remove_device(struct bus *bus, struct socket *socket)
{
    if (!socket->port.device)
        return;
    g_autofree char *path = node_path(bus, socket);
    umockdev_testbed_remove_device(bus->testbed, socket->sysfs_path);
    g_clear_pointer(&socket->sysfs_path, g_free);
    unlink(path);
    usbfs_leave(&socket->port);
}

void bus_plug(struct bus *bus, struct port *port)
{
    struct socket *socket = (struct socket *)port;
    socket->has_cable = true;
    board_power_chip(&port->board);
    enumerate(bus, socket);
}

void bus_unplug(struct bus *bus, struct port *port)
{
    struct socket *socket = (struct socket *)port;
    port->wants_unplugging = false;
    if (!socket->has_cable)
        return;
    socket->has_cable = false;
    port->tally.unplugs++;
    board_pull_cable(&port->board);
    remove_device(bus, socket);
}

void bus_rename(struct bus *bus, struct port *port, const char *name)
{
    struct socket *socket = (struct socket *)port;
    (void)bus;
    g_strlcpy(socket->name, name, sizeof socket->name);
}

void bus_grant_permission(struct bus *bus, struct port *port)
{
    g_autofree char *path = node_path(bus, (struct socket *)port);
    port->faults.no_permission = false;
    chmod(path, 0600);
}

struct port *bus_add(struct bus *bus, const struct board_options *options)
{
    ck_assert_uint_lt(bus->socket_count, MOST_PORTS);
    struct socket *socket = &bus->sockets[bus->socket_count];
    board_init(&socket->port.board, options);
    snprintf(socket->name, sizeof socket->name, "%d-%zu", BUS_NUMBER, bus->socket_count + 1);
    bus_lock(bus);
    bus->socket_count++;
    bus_unlock(bus);
    return &socket->port;
}

static void follow_cable(struct bus *bus, struct socket *socket)
{
    struct fx2_model *fx2 = &socket->port.board.fx2;
    if (socket->port.wants_unplugging)
        bus_unplug(bus, &socket->port);
    if (socket->port.device && !fx2_is_on_bus(fx2)) {
        remove_device(bus, socket);
        socket->arrival_ns = bus_now_ns(bus) + ENUMERATION_MS * NS_PER_MS;
    } else if (socket->has_cable && !socket->port.device && bus_now_ns(bus) > socket->arrival_ns) {
        fx2_run_until_back(fx2);
        if (fx2_is_on_bus(fx2))
            enumerate(bus, socket);
    }
}

static bool waits_for_host(struct socket *socket, int64_t now_ns)
{
    const struct port *port = &socket->port;
    if (usbfs_queued_bytes(port) > 0) {
        socket->fed_ns = now_ns;
        return false;
    }
    return port->device && port->device->claimant && !port->board.stream_has_ended &&
           bridge_status(port->board.bridge).state == WIRE_RUNNING &&
           now_ns - socket->fed_ns < PATIENCE_MS * NS_PER_MS;
}

static void advance(struct bus *bus, struct socket *socket, int steps)
{
    int64_t now_ns = bus_now_ns(bus);
    bool is_waiting = false;
    follow_cable(bus, socket);
    while (steps-- > 0 && !socket->port.wants_unplugging &&
           (bus->simulated || !(is_waiting = waits_for_host(socket, now_ns)))) {
        usbfs_step(&socket->port);
        board_step(&socket->port.board);
    }
    if (is_waiting && now_ns - socket->reported_ns > REPORT_MS * NS_PER_MS) {
        board_report_now(&socket->port.board);
        usbfs_step(&socket->port);
        socket->reported_ns = now_ns;
    }
    if (!socket->port.device)
        socket->fed_ns = 0;
}

/* Returns how much time is to pass for the boards. */
static int64_t await_slice(struct bus *bus, int64_t *then_ns)
{
    int64_t before_ns = *then_ns;
    if (bus->simulated) {
        timekeeper_await_turn(bus->simulated);
        bus->simulated->now_ns += SHARED_CLOCK_STEP_NS;
    } else {
        clock_sleep_until(clock_now_ns() + SLICE_NS);
    }
    *then_ns = bus_now_ns(bus);
    return MIN(*then_ns - before_ns, MOST_SLICE_NS);
}

static void *keep_time(void *context)
{
    struct bus *bus = context;
    int64_t due_ns = 0;
    bool is_closing = false;
    for (int64_t then_ns = bus_now_ns(bus); !is_closing; due_ns %= BOARD_STEP_NS) {
        due_ns += await_slice(bus, &then_ns);
        bus_lock(bus);
        for (size_t i = 0; i < bus->socket_count; i++)
            advance(bus, &bus->sockets[i], (int)(due_ns / BOARD_STEP_NS));
        is_closing = bus->is_closing;
        bus_unlock(bus);
    }
    return NULL;
}

static void forget_client(gpointer data)
{
    struct client *client = data;
    bus_lock(client->bus);
    if (client->file)
        usbfs_close(client->file);
    client->bus->clients--;
    bus_unlock(client->bus);
    g_free(client);
}

static void meet_client(UMockdevIoctlBase *handler, UMockdevIoctlClient *caller, gpointer context)
{
    struct bus *bus = context;
    struct client *client = g_new0(struct client, 1);
    (void)handler;
    client->bus = bus;
    bus_lock(bus);
    bus->clients++;
    for (struct socket *socket = bus->sockets; socket < bus->sockets + bus->socket_count; socket++)
        if (socket->port.device && !strcmp(socket->node, umockdev_ioctl_client_get_devnode(caller)))
            client->file = usbfs_open(socket->port.device);
    bus_unlock(bus);
    g_object_set_data_full(G_OBJECT(caller), "client", client, forget_client);
}

static gboolean answer(UMockdevIoctlBase *handler, UMockdevIoctlClient *caller, gpointer context)
{
    struct bus *bus = context;
    const struct client *client = g_object_get_data(G_OBJECT(caller), "client");
    UMockdevIoctlData *argument = umockdev_ioctl_client_get_arg(caller);
    gulong request = umockdev_ioctl_client_get_request(caller); /* 0 for read() */
    int result = -ENODEV;
    (void)handler;
    if (client->file) {
        usbfs_fetch(request, argument);
        bus_lock(bus);
        result = request ? usbfs_ioctl(client->file, request, argument)
                         : usbfs_read(client->file, argument);
        follow_cable(bus, (struct socket *)usbfs_port(client->file));
        bus_unlock(bus);
    }
    umockdev_ioctl_client_complete(caller, MAX(result, -1), MAX(-result, 0));
    return TRUE;
}

/* Root first gives up its right to open any file. ASan need not be loaded first for these two. */
static char *make_prefix(const struct bus *bus)
{
    const char *asan_options = getenv("ASAN_OPTIONS");
    return g_strdup_printf("%s env UMOCKDEV_DIR='%s' ASAN_OPTIONS='%s:verify_asan_link_order=0' "
                           "LD_PRELOAD=node_shim.so:libumockdev-preload.so.0 "
                           "LD_LIBRARY_PATH=\"$PANELD_BUILD/tests/usb\" " SHARED_CLOCK_VARIABLE
                           "='%s/clock'",
                           geteuid() == 0 ? "setpriv --bounding-set=-dac_override" : "", bus->root,
                           asan_options ? asan_options : "", bus->root);
}

struct bus *bus_create(enum bus_time time)
{
    struct bus *bus = g_new0(struct bus, 1);
    /* The test's own folder is removed even if the test fails. */
    g_autofree char *folder = g_get_current_dir();
    setenv("TMPDIR", folder, 1);
    /* umockdev 0.17.16 sets this after it starts its thread. A new variable would move the
     * environment while that thread reads it, but a new value does not. */
    setenv("UMOCKDEV_DIR", folder, 1);
    bus->testbed = umockdev_testbed_new();
    bus->root = umockdev_testbed_get_root_dir(bus->testbed);
    bus->prefix = make_prefix(bus);
    g_autofree char *clock_path = g_strconcat(bus->root, "/clock", NULL);
    bus->simulated = time == SIMULATED_TIME ? timekeeper_create(clock_path) : NULL;
    bus->handler = umockdev_ioctl_base_new();
    g_signal_connect(bus->handler, "client-connected", G_CALLBACK(meet_client), bus);
    g_signal_connect(bus->handler, "handle-ioctl", G_CALLBACK(answer), bus);
    g_signal_connect(bus->handler, "handle-read", G_CALLBACK(answer), bus);
    g_autofree char *nodes = g_strdup_printf("%s/dev/bus/usb/%03d", bus->root, BUS_NUMBER);
    ck_assert_int_eq(g_mkdir_with_parents(nodes, 0700), 0);
    pthread_mutex_init(&bus->lock, NULL);
    ck_assert_int_eq(pthread_create(&bus->clock, NULL, keep_time, bus), 0);
    return bus;
}

void bus_destroy(struct bus *bus)
{
    for (bool is_closing = false; !is_closing; clock_sleep_until(clock_now_ns() + NS_PER_MS)) {
        bus_lock(bus);
        is_closing = bus->is_closing = bus->clients == 0;
        bus_unlock(bus);
    }
    pthread_join(bus->clock, NULL);
    for (size_t i = 0; i < bus->socket_count; i++) {
        remove_device(bus, &bus->sockets[i]);
        board_release(&bus->sockets[i].port.board);
    }
    g_clear_pointer(&bus->simulated, timekeeper_destroy);
    g_object_unref(bus->testbed);
    g_object_unref(bus->handler);
    pthread_mutex_destroy(&bus->lock);
    g_free(bus->prefix);
    g_free(bus->root);
    g_free(bus);
}
