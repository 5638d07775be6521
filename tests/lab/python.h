/* Runs one of the checkout's Python scripts on the emulated bus, with its errors in "log". */
#ifndef PANELD_TESTS_LAB_PYTHON_H
#define PANELD_TESTS_LAB_PYTHON_H

#include "usb/scene.h"

static inline pid_t start_python(const char *script, const char *argument)
{
    write_text("log", "%s", "");
    return start("%s PYTHONPATH=\"$PANELD_SOURCE/python\" OPENBLAS_NUM_THREADS=1 "
                 "/usr/bin/python3 -B \"$PANELD_SOURCE/%s\" %s 2>>log",
                 bus_prefix(bus), script, argument);
}

static inline void finish_python(pid_t python)
{
    int status = finish(python, 0);
    ck_assert_msg(status == 0, "exit %d: %.3000s", status, run("tail -n 40 log").out);
}

#endif
