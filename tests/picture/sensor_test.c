/* A temperature sensor's file, read once and followed by the daemon. */
#include <math.h>
#include <signal.h>

#include "daemon/thermometer.h"
#include "support/support.h"

START_TEST(a_sensors_file_is_read_as_drivers_and_people_write_it)
{
    static const struct {
        const char *text;
        double celsius; /* NAN: refused */
    } cases[] = {{"41500\n", 41.5},
                 {"-5000\n", -5},
                 {"41.5", 41.5},
                 {"\xEF\xBB\xBF"
                  "41,5\r\n",
                  41.5},
                 {" 41.5 \xC2\xB0"
                  "C\n",
                  41.5},
                 {"72 01 4b 46 : crc=57 YES\n72 01 4b 46 t=23125\n", 23.125},
                 {"02 00 4b 46 : crc=57 YES\n02 00 4b 46 t=125\n", 0.125},
                 {"72 01 4b 46 : crc=00 NO\n72 01 4b 46 t=23125\n", NAN},
                 {"85000\n", NAN},
                 {"77 \xC2\xB0"
                  "F\n",
                  NAN},
                 {"150\n", NAN},
                 {"nan\n", NAN},
                 {"", NAN}};
    struct error error;
    double celsius = 0;
    write_file("sensor", cases[_i].text, strlen(cases[_i].text));
    ck_assert_int_eq(thermometer_read("sensor", &celsius, &error), !isnan(cases[_i].celsius));
    if (!isnan(cases[_i].celsius))
        ck_assert_double_eq_tol(celsius, cases[_i].celsius, 1e-9);
}
END_TEST

START_TEST(paneld_follows_a_sensor_and_outlives_it)
{
    write_text("sensor", "30000\n");
    pid_t daemon = start("paneld --panel acx306ak --output null --socket s --temperature "
                         "$PWD/sensor pattern:grey 2>said");
    wait_until("panelctl --socket s status --json | grep '\"temperature\": 30.0'");
    write_text("sensor", "55250\n");
    wait_until("panelctl --socket s status --json | grep '\"temperature\": 55.2'");
    must_run("rm sensor");
    wait_until("grep 'the last temperature stays.*sensor: No such file' said");
    must_run("panelctl --socket s reload && panelctl --socket s set brightness 0.1 && "
             "panelctl --socket s status --json | grep '\"temperature\": 55.2'");
    must_run(
        "panelctl --socket s set temperature 20 && panelctl --socket s status | grep '20.0 C'");
    ck_assert_int_eq(finish(daemon, SIGTERM), 0);
}
END_TEST

void add_tests(Suite *suite)
{
    TCase *tests = add_case(suite, "sensor");
    tcase_add_loop_test(tests, a_sensors_file_is_read_as_drivers_and_people_write_it, 0, 13);
    tcase_add_test(tests, paneld_follows_a_sensor_and_outlives_it);
}
