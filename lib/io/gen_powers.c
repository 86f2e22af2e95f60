/* Prints the table of io/powers.h: the leading 128 bits of each power of ten, rounded down. */
#include <inttypes.h>
#include <stdio.h>

#include "powers.h"

/* Wide enough that 2^(32 LIMBS - 1) / 10^-SPL_LEAST_POWER still has 128 bits. */
enum { LIMBS = 48 };

typedef struct {
    uint32_t limbs[LIMBS]; /* the lowest first */
} natural;

static void multiply_by_ten(natural *number)
{
    uint64_t carry = 0;
    for (int i = 0; i < LIMBS; i++) {
        carry += (uint64_t)number->limbs[i] * 10;
        number->limbs[i] = (uint32_t)carry;
        carry >>= 32;
    }
}

static void divide_by_ten(natural *number)
{
    uint64_t rest = 0;
    for (int i = LIMBS - 1; i >= 0; i--) {
        rest = rest << 32 | number->limbs[i];
        number->limbs[i] = (uint32_t)(rest / 10);
        rest %= 10;
    }
}

static uint64_t bit_at(const natural *number, int place)
{
    return place < 0 ? 0 : number->limbs[place / 32] >> place % 32 & 1;
}

static uint64_t word_from(const natural *number, int top)
{
    uint64_t word = 0;
    for (int i = 0; i < 64; i++)
        word = word << 1 | bit_at(number, top - i);
    return word;
}

static void print_power(int power)
{
    natural number = {{0}};
    if (power < 0)
        number.limbs[LIMBS - 1] = UINT32_C(1) << 31;
    else
        number.limbs[0] = 1;
    for (int i = 0; i < power; i++)
        multiply_by_ten(&number);
    for (int i = 0; i > power; i--)
        divide_by_ten(&number);

    int top = 32 * LIMBS - 1;
    while (!bit_at(&number, top))
        top--;
    printf("{0x%016" PRIx64 ", 0x%016" PRIx64 "},\n", word_from(&number, top),
           word_from(&number, top - 64));
}

int main(void)
{
    for (int power = SPL_LEAST_POWER; power <= SPL_GREATEST_POWER; power++)
        print_power(power);
    return fclose(stdout) != 0;
}
