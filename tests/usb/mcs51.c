#include "usb/mcs51.h"

#include <string.h>

enum { PORT = 0x80, MPAGE = 0x92 }; /* the FX2 has the second where others use port 2 */
enum { SP = 0x81, DPL, DPH, PSW = 0xD0, ACC = 0xE0, B = 0xF0, OVERFLOW = 0xD2, CARRY = 0xD7 };

#define A (cpu->sfr[ACC])

void mcs51_reset(struct mcs51 *cpu)
{
    /* RAM comes up holding anything. */
    memset(cpu->ram, 0xA5, sizeof cpu->ram);
    memset(cpu->sfr, 0, sizeof cpu->sfr);
    cpu->sfr[SP] = 7;
    cpu->pc = 0;
}

static uint8_t fetch(struct mcs51 *cpu)
{
    cpu->fetched_bytes++;
    return cpu->code[cpu->pc++];
}

static uint16_t fetch_word(struct mcs51 *cpu)
{
    unsigned high = fetch(cpu);
    return (uint16_t)(high << 8 | fetch(cpu));
}

static uint8_t *direct(struct mcs51 *cpu, unsigned address)
{
    return address < 0x80 ? &cpu->ram[address] : &cpu->sfr[address];
}

static uint8_t *byte_of_bit(struct mcs51 *cpu, unsigned bit)
{
    return direct(cpu, bit < 0x80 ? 0x20 + bit / 8 : bit & 0xF8);
}

static uint8_t value_at(struct mcs51 *cpu, const uint8_t *at)
{
    return at == &cpu->sfr[PORT] ? cpu->read_port(cpu->context) : *at;
}

static bool get_bit(struct mcs51 *cpu, unsigned bit)
{
    return value_at(cpu, byte_of_bit(cpu, bit)) >> bit % 8 & 1;
}

static void set_bit(struct mcs51 *cpu, unsigned bit, bool value)
{
    uint8_t *byte = byte_of_bit(cpu, bit);
    *byte = (uint8_t)((*byte & ~(1U << bit % 8)) | (unsigned)value << bit % 8);
}

static uint16_t dptr(const struct mcs51 *cpu)
{
    return (uint16_t)(cpu->sfr[DPH] << 8 | cpu->sfr[DPL]);
}

static void set_dptr(struct mcs51 *cpu, unsigned value)
{
    cpu->sfr[DPH] = (uint8_t)(value >> 8);
    cpu->sfr[DPL] = (uint8_t)value;
}

static void branch_if(struct mcs51 *cpu, bool taken)
{
    int8_t offset = (int8_t)fetch(cpu);
    if (taken)
        cpu->pc = (uint16_t)(cpu->pc + offset);
}

static void push(struct mcs51 *cpu, unsigned value)
{
    cpu->ram[++cpu->sfr[SP]] = (uint8_t)value;
}

static uint8_t pop(struct mcs51 *cpu)
{
    return cpu->ram[cpu->sfr[SP]--];
}

static void jump(struct mcs51 *cpu, unsigned target, bool is_call)
{
    if (is_call) {
        push(cpu, cpu->pc);
        push(cpu, cpu->pc >> 8U);
    }
    cpu->pc = (uint16_t)target;
}

static void add(struct mcs51 *cpu, int sign, uint8_t value, bool carry)
{
    int sum = A + sign * (value + carry);
    int signed_sum = (int8_t)A + sign * ((int8_t)value + carry);
    set_bit(cpu, CARRY, sum < 0 || sum > 255);
    set_bit(cpu, OVERFLOW, signed_sum < -128 || signed_sum > 127);
    A = (uint8_t)sum;
}

static void compare(struct mcs51 *cpu, uint8_t left, uint8_t right)
{
    set_bit(cpu, CARRY, left < right);
    branch_if(cpu, left != right);
}

static uint8_t logic(unsigned row, uint8_t left, uint8_t right)
{
    return (uint8_t)(row == 4 ? left | right : row == 5 ? left & right : left ^ right);
}

static void multiply(struct mcs51 *cpu, bool divide)
{
    unsigned a = A, b = cpu->sfr[B];
    set_bit(cpu, CARRY, false);
    set_bit(cpu, OVERFLOW, divide ? b == 0 : a * b > 255);
    if (divide && b == 0)
        return;
    A = (uint8_t)(divide ? a / b : a * b);
    cpu->sfr[B] = (uint8_t)(divide ? a % b : a * b >> 8);
}

static void rotate(struct mcs51 *cpu, bool left, bool through_carry)
{
    unsigned out = left ? A >> 7 : A & 1U;
    unsigned in = through_carry ? get_bit(cpu, CARRY) : out;
    A = (uint8_t)(left ? (unsigned)A << 1 | in : (unsigned)A >> 1 | in << 7);
    if (through_carry)
        set_bit(cpu, CARRY, out);
}

/* Columns 4 to 15 of the opcode table name the operand: immediate, direct, @R0, @R1, R0 to R7. */
static uint8_t *operand(struct mcs51 *cpu, unsigned column, uint8_t *immediate)
{
    uint8_t *bank = &cpu->ram[cpu->sfr[PSW] & 0x18];
    if (column >= 6)
        return column >= 8 ? &bank[column - 8] : &cpu->ram[bank[column - 6]];
    *immediate = fetch(cpu);
    return column == 5 ? direct(cpu, *immediate) : immediate;
}

/* clang-format off */
static void run_regular(struct mcs51 *cpu, unsigned row, unsigned column)
{
    uint8_t immediate = 0;
    uint8_t *at = operand(cpu, column, &immediate);
    uint8_t value = value_at(cpu, at);
    switch (row) {
    case 0x0: ++*at; break;
    case 0x1: --*at; break;
    case 0x2: add(cpu, 1, value, false); break;
    case 0x3: add(cpu, 1, value, get_bit(cpu, CARRY)); break;
    case 0x7: *at = fetch(cpu); break;
    case 0x8: *direct(cpu, fetch(cpu)) = value; break;
    case 0x9: add(cpu, -1, value, get_bit(cpu, CARRY)); break;
    case 0xA: *at = *direct(cpu, fetch(cpu)); break;
    case 0xB: column < 6 ? compare(cpu, A, value) : compare(cpu, value, fetch(cpu)); break;
    case 0xC: *at = A; A = value; break;
    case 0xD: branch_if(cpu, --*at != 0); break;
    case 0xE: A = value; break;
    case 0xF: *at = A; break;
    default: A = logic(row, A, value); break;
    }
}

static bool run_on_bit(struct mcs51 *cpu, unsigned opcode)
{
    unsigned bit = opcode == 0xB3 || opcode == 0xC3 || opcode == 0xD3 ? CARRY : fetch(cpu);
    bool value = get_bit(cpu, bit), carry = get_bit(cpu, CARRY);
    switch (opcode) {
    case 0x10: set_bit(cpu, bit, false); branch_if(cpu, value); break;
    case 0x20: branch_if(cpu, value); break;
    case 0x30: branch_if(cpu, !value); break;
    case 0x72: set_bit(cpu, CARRY, carry || value); break;
    case 0x82: set_bit(cpu, CARRY, carry && value); break;
    case 0x92: set_bit(cpu, bit, carry); break;
    case 0xA0: set_bit(cpu, CARRY, carry || !value); break;
    case 0xA2: set_bit(cpu, CARRY, value); break;
    case 0xB0: set_bit(cpu, CARRY, carry && !value); break;
    case 0xB2: case 0xB3: set_bit(cpu, bit, !value); break;
    case 0xC2: case 0xC3: set_bit(cpu, bit, false); break;
    case 0xD2: case 0xD3: set_bit(cpu, bit, true); break;
    default: return false;
    }
    return true;
}

static bool run_opcode(struct mcs51 *cpu, unsigned opcode)
{
    unsigned row = opcode >> 4;
    uint8_t *at;
    switch (opcode) {
    case 0x00: break;
    case 0x02: case 0x12: jump(cpu, fetch_word(cpu), row == 1); break;
    case 0x03: case 0x13: case 0x23: case 0x33: rotate(cpu, row & 2, row & 1); break;
    case 0x04: A++; break;
    case 0x14: A--; break;
    case 0x22: cpu->pc = (uint16_t)(pop(cpu) << 8); cpu->pc |= pop(cpu); break;
    case 0x40: case 0x50: branch_if(cpu, get_bit(cpu, CARRY) == (row == 4)); break;
    case 0x60: case 0x70: branch_if(cpu, (A == 0) == (row == 6)); break;
    case 0x42: case 0x52: case 0x62: case 0x43: case 0x53: case 0x63:
        at = direct(cpu, fetch(cpu));
        *at = logic(row, *at, opcode & 1 ? fetch(cpu) : A);
        break;
    case 0x73: jump(cpu, dptr(cpu) + (unsigned)A, false); break;
    case 0x74: A = fetch(cpu); break;
    case 0x80: branch_if(cpu, true); break;
    case 0x83: case 0x93: A = cpu->code[(uint16_t)((row == 8 ? cpu->pc : dptr(cpu)) + A)]; break;
    case 0x84: case 0xA4: multiply(cpu, row == 8); break;
    case 0x90: set_dptr(cpu, fetch_word(cpu)); break;
    case 0xA3: set_dptr(cpu, dptr(cpu) + 1U); break;
    case 0xC0: push(cpu, *direct(cpu, fetch(cpu))); break;
    case 0xC4: A = (uint8_t)(A << 4 | A >> 4); break;
    case 0xD0: at = direct(cpu, fetch(cpu)); *at = pop(cpu); break;
    case 0xE0: A = cpu->read(cpu->context, dptr(cpu)); break;
    case 0xE2: case 0xE3:
        at = &cpu->ram[(cpu->sfr[PSW] & 0x18) + opcode % 2];
        A = cpu->read(cpu->context, (uint16_t)(cpu->sfr[MPAGE] << 8 | *at));
        break;
    case 0xE4: A = 0; break;
    case 0xF0: cpu->write(cpu->context, dptr(cpu), A); break;
    case 0xF4: A = (uint8_t)~A; break;
    case 0xA5: case 0xD4: case 0xD6: case 0xD7: return false;
    default:
        if (opcode % 16 < 4)
            return run_on_bit(cpu, opcode);
        run_regular(cpu, row, opcode % 16);
    }
    return true;
}
/* clang-format on */

bool mcs51_step(struct mcs51 *cpu)
{
    unsigned opcode = fetch(cpu);
    cpu->steps++;
    if (opcode % 16 != 1)
        return run_opcode(cpu, opcode);
    unsigned in_page = (opcode >> 5) << 8 | fetch(cpu);
    jump(cpu, (cpu->pc & 0xF800U) | in_page, opcode & 0x10);
    return true;
}
