/* What the kernels of kernels.h share. They work on vectors of words, each word a number or eight
 * characters with the first in its lowest byte. C's operators act word by word, and a comparison
 * gives -1 or 0. The file that includes this one defines:
 *
 *   LANES, words, doubles  the number of words in a vector, and its two types
 *   TARGET, WIDE(name)     the attribute of every function, and the intrinsic of this width
 *   load_halves            16 bytes from `offset` bytes after every second of LANES addresses
 *   store_halves           the way back, to every second item of an array
 *   choose                 `then` in the bytes whose flag is -1, `otherwise` where it is 0
 *   where_positive         the bytes of one vector where those of the other are above 0, else 0
 *   lanes_of               a bit for each word whose highest bit is set
 *   gather                 a word from `offset` bytes after each address
 *   share_bits             whether two vectors have a set bit in common
 */
#include "base/memory.h"
#include "io/number/kernels.h"

#define KERNEL TARGET SPL_INLINE
#define UNROLLED _Pragma("GCC unroll 8")

typedef SPL_VECTOR(signed char, 8 * LANES) chars;

KERNEL words each_word(long long word)
{
    return word + (words){0};
}

KERNEL words each_byte(int byte)
{
    return WIDE(set1_epi8)((char)byte);
}

KERNEL doubles each_double(double x)
{
    return WIDE(set1_pd)(x);
}

/* These shift each word by so many bytes, towards its last or its first. A count that is not from 0
 * to 7 leaves nothing. */
KERNEL words move_later(words text, words bytes)
{
    return WIDE(sllv_epi64)(text, bytes << 3);
}

KERNEL words move_earlier(words text, words bytes)
{
    return WIDE(srlv_epi64)(text, bytes << 3);
}

/* Words that are one byte later in a text, given the words before them. */
KERNEL words delay(words text, words before)
{
    return WIDE(slli_epi64)(text, 8) | WIDE(srli_epi64)(before, 56);
}

/* Ones in the bytes from number a - b on, for a and b from 0 to 255. */
KERNEL words bytes_from(words a, words b)
{
    return move_later(each_word(-1), WIDE(subs_epu8)(a, b));
}

/* Not 0 where a small number is not from `least` to `most`. */
KERNEL words is_outside(words numbers, long long least, long long most)
{
    return WIDE(subs_epu16)(numbers - least, each_word(most - least));
}

/* Whole numbers below 2^52 pass to and from doubles through the fraction of 2^52. */
KERNEL doubles to_doubles(words text)
{
    return (doubles)(text | (words)each_double(0x1p52)) - 0x1p52;
}

KERNEL words to_words(doubles whole)
{
    return (words)(whole + 0x1p52) ^ (words)each_double(0x1p52);
}

/* Numbers of about 104 bits, as sums. */
typedef struct {
    doubles high, low;
} split;

/* The powers lie within SPL_SPLIT_POWER of 0. */
KERNEL split powers_of_ten(words powers)
{
    const char *entries[LANES];
    UNROLLED
    for (size_t i = 0; i < LANES; i++)
        entries[i] = (const char *)(spl_split_powers + SPL_SPLIT_POWER + powers[i]);
    doubles even = (doubles)load_halves(entries, 0), odd = (doubles)load_halves(entries + 1, 0);
    return (split){WIDE(unpacklo_pd)(even, odd), WIDE(unpackhi_pd)(even, odd)};
}

KERNEL split multiply(doubles a, split b)
{
    doubles high = a * b.high;
    return (split){high, WIDE(fmadd_pd)(a, b.low, WIDE(fmsub_pd)(a, b.high, high))};
}
