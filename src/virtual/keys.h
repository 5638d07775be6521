/* The keys that steer paneld. They are the same in the window and in a terminal. */
#ifndef PANELD_VIRTUAL_KEYS_H
#define PANELD_VIRTUAL_KEYS_H

#include <stdbool.h>

enum screen_key {
    KEY_NONE,
    KEY_PAUSE,
    KEY_MIRROR,
    KEY_FLIP,
    KEY_QUIT,
    KEY_NEXT,
    KEY_PREVIOUS,
    KEY_RELOAD,
    KEY_SNAPSHOT,
    KEY_RESTART,
    /* These go on while they are held. */
    KEY_BACK,
    KEY_FORWARD,
    KEY_FAR_BACK,
    KEY_FAR_FORWARD,
    KEY_QUIETER,
    KEY_LOUDER,
};

static inline bool key_repeats(enum screen_key key)
{
    return key >= KEY_BACK;
}

static inline enum screen_key key_of_character(int character)
{
    static const enum screen_key keys[128] = {
        [' '] = KEY_PAUSE,    ['p'] = KEY_PAUSE,   ['m'] = KEY_MIRROR,   ['f'] = KEY_FLIP,
        ['q'] = KEY_QUIT,     ['n'] = KEY_NEXT,    ['b'] = KEY_PREVIOUS, ['r'] = KEY_RELOAD,
        ['s'] = KEY_SNAPSHOT, ['d'] = KEY_QUIETER, ['u'] = KEY_LOUDER};
    if (character >= 'A' && character <= 'Z')
        character += 'a' - 'A';
    return character >= 0 && character < 128 ? keys[character] : KEY_NONE;
}

#endif
